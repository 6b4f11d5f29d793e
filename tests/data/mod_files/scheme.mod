: A made-up potassium channel that calcium opens, as a kinetic scheme.
NEURON { SUFFIX scheme  USEION k READ ek WRITE ik  USEION ca READ cai  RANGE gbar  GLOBAL on }
PARAMETER { gbar = 0 (S/cm2)  off = 0.1 (/ms) }
ASSIGNED { v (mV)  ek (mV)  ik (mA/cm2)  cai (mM)  on (/ms) }
STATE { closed opened }
INITIAL { SOLVE binding STEADYSTATE sparse }
BREAKPOINT {
    SOLVE binding METHOD sparse
    ik = gbar * opened * (v - ek)
}
KINETIC binding {
    on = 50 * cai
    ~ closed <-> opened (on, off)
    CONSERVE closed + opened = 1
}
