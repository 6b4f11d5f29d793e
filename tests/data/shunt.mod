: A potassium leak, as a user might bring one.
NEURON {
    SUFFIX shunt
    USEION k READ ek WRITE ik
    RANGE g
}
PARAMETER { g = 0 (S/cm2) }
ASSIGNED { v (mV) ek (mV) ik (mA/cm2) }
BREAKPOINT { ik = g * (v - ek) }
