description: Do joined sisters fire together when they sniff? (no figure; ours, with the sniffs of McTavish et al. 2012)
extends: migliore2005
duration: 2000
odor: one

odors:
  one: [1]

synMechParams:
  odor: {mod: Exp2Syn, tau1: 20, tau2: 200, e: 0}

stimSourceParams:
  sniffs: {type: Sniffs, interval_ms: [150, 250], latency_ms: [0, 15], peak_ns: 5.5, spread: 0.05}

stimTargetParams:
  odor: {source: sniffs, conds: {pop: mitral}, sec: tuft, loc: 0.2, synMech: odor}
