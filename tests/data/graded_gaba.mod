: Li and Cleland's graded synapse, written as such files usually are, with a POINTER.
NEURON {
    POINT_PROCESS GradedGaba
    POINTER vpre
    RANGE gmax, g
    NONSPECIFIC_CURRENT i
}
PARAMETER {
    gmax = 0 (uS)
    theta = 0 (mV)
    slope = 2 (mV)
    on = 1.25 (ms)
    off = 18 (ms)
    e = -80 (mV)
}
ASSIGNED {
    v (mV)
    vpre (mV)
    g (uS)
    i (nA)
    p (/ms)
}
STATE { s }
INITIAL {
    p = opening(vpre)
    s = p / (p + 1 / off)
}
BREAKPOINT {
    SOLVE state METHOD cnexp
    g = gmax * s
    i = g * (v - e)
}
DERIVATIVE state {
    p = opening(vpre)
    s' = p * (1 - s) - s / off
}
FUNCTION opening(u (mV)) (/ms) { opening = 1 / (1 + exp(-(u - theta) / slope)) / on }
