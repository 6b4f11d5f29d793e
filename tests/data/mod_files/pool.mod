: A made-up calcium pool. It has no INITIAL block, and so starts from the section's concentration.
NEURON { SUFFIX pool  USEION ca READ ica, cai WRITE cai  RANGE depth  GLOBAL tau, drive }
UNITS { FARADAY = (faraday) (coulomb) }
PARAMETER { depth = 0.5 (um)  tau = 20 (ms)  floor_mm = 5e-5 (mM)  ica (mA/cm2) }
ASSIGNED { drive (mM/ms) }
STATE { cai (mM) }
BREAKPOINT { SOLVE decay METHOD derivimplicit }
DERIVATIVE decay {
    drive = -(1e4) * ica / (2 * FARADAY * depth)
    if (drive < 0) { drive = 0 }
    cai' = drive + (floor_mm - cai) / tau
}
