# An optional part of any model: Poisson excitation at the foot of each mitral tuft, which makes cells fire
# without an odor. Its rate, decay and weight are those of Li and Cleland 2013 (ModelDB 149739).
synMechParams:
  tuft_background: {mod: Exp2Syn, tau1: 1, tau2: 10, e: 0}

stimSourceParams:
  tuft_background: {type: NetStim, rate: 100, noise: 1}

stimTargetParams:
  tuft_background:
    source: tuft_background
    conds: {pop: mitral}
    sec: apical_dendrite
    loc: 1
    synMech: tuft_background
    weight: 0.001 # µS
