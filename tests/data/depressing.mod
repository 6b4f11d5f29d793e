: A synapse that tires. It keeps its last use in its connection, and a count in a hidden variable.
NEURON {
    POINT_PROCESS Depressing
    NONSPECIFIC_CURRENT i
    RANGE tau, e
}
PARAMETER {
    tau = 3 (ms)
    e = 0 (mV)
    recovery = 100 (ms)
}
ASSIGNED {
    v (mV)
    i (nA)
    count
}
STATE { g (uS) }
INITIAL {
    g = 0
    count = 0
}
BREAKPOINT {
    SOLVE decay METHOD cnexp
    i = g * (v - e)
}
DERIVATIVE decay { g' = -g / tau }
NET_RECEIVE(weight (uS), last (ms)) {
    INITIAL { last = -1e9 }
    count = count + 1
    g = g + weight * (1 - exp((last - t) / recovery)) * (1 + 1 / count)
    last = t
}
