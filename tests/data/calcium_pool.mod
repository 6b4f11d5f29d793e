: A pool whose concentration relaxes to a set value.
NEURON {
    THREADSAFE
    SUFFIX pool
    USEION ca WRITE cai
}
PARAMETER {
    tau = 10 (ms)
    settled = 0.001 (mM)
}
STATE { cai (mM) }
INITIAL { cai = 0.0002 }
BREAKPOINT { SOLVE relax METHOD cnexp }
DERIVATIVE relax { cai' = (settled - cai) / tau }
