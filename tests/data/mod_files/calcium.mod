: A made-up calcium current. INITIAL works its temperature factor out, into a LOCAL of the file.
NEURON { SUFFIX calcium  USEION ca READ eca WRITE ica  RANGE gbar  GLOBAL minf, mtau }
PARAMETER { gbar = 0 (S/cm2)  q10 = 2  mtau (ms) }
ASSIGNED { v (mV)  celsius (degC)  eca (mV)  ica (mA/cm2)  minf }
STATE { m }
LOCAL speed
INITIAL { speed = q10^((celsius - 24) / 10)  rates()  m = minf }
BREAKPOINT {
    SOLVE gate METHOD cnexp
    ica = gbar * m * (v - eca)
}
DERIVATIVE gate { rates()  m' = (minf - m) / mtau }
PROCEDURE rates() {
    minf = 1 / (1 + exp(-(v + 30) / 8))
    if (v < -20) { mtau = 4 / speed } else { mtau = 2 / speed }
}
