: A made-up potassium current whose GLOBAL factor is only assigned while its table is filled.
NEURON { SUFFIX carried  USEION k READ ek WRITE ik  RANGE gbar  GLOBAL factor, ninf }
PARAMETER { gbar = 0 (S/cm2)  q10 = 2 }
ASSIGNED { v (mV)  celsius (degC)  ek (mV)  ik (mA/cm2)  factor  ninf }
STATE { n }
INITIAL { rates(v)  n = ninf }
BREAKPOINT {
    SOLVE gate METHOD cnexp
    ik = factor * gbar * n * (v - ek)
}
DERIVATIVE gate { rates(v)  n' = (ninf - n) / 10 }
PROCEDURE rates(v (mV)) {
    TABLE ninf DEPEND celsius FROM -100 TO 100 WITH 200
    factor = q10^((celsius - 23) / 10)
    ninf = 1 / (1 + exp(-(v + 40) / 8))
}
