TITLE A made-up A-current, in the style of the 1990s: it steps its own gates, from a table
NEURON {
    SUFFIX stepped
    USEION k READ ek WRITE ik
    RANGE gbar, ik
    GLOBAL inf, share, shift
}
INDEPENDENT {t FROM 0 TO 1 WITH 1 (ms)}
PARAMETER {
    v (mV)
    dt (ms)
    celsius = 22 (degC)
    ek = -70 (mV)
    gbar = 0 (mho/cm2) <0,1e9>
    shift = 0 (mV)
    vmin = -120 (mV)
}
STATE { m h }
ASSIGNED { ik (mA/cm2)  inf[2]  share[2] }
LOCAL q10

INITIAL {
    rates(v)
    m = inf[0]
    h = inf[1]
}
BREAKPOINT {
    SOLVE states
    ik = gbar * m * h * (v - ek)
}
PROCEDURE states() {
    rates(v)
    m = m + share[0] * (inf[0] - m)
    h = h + share[1] * (inf[1] - h)
    VERBATIM
    return 0;
    ENDVERBATIM
}
PROCEDURE rates(v (mV)) {
    TABLE inf, share DEPEND dt, celsius, shift FROM vmin TO 100 WITH 440
    q10 = 2^((celsius - 22) / 10)
    inf[0] = curve(v - shift, -45, 9)
    inf[1] = curve(v - shift, -70, -8)
    share[0] = 1 - exp(-dt * q10 / 3)
    share[1] = 1 - exp(-dt * q10 / 60)
}
INCLUDE "boltzmann.inc"
