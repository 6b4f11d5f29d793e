description: Given equal input, do tufted cells answer sooner and to weaker odors? (no figure)
extends: cavarretta2018/gain
duration: 150
odor: series

popParams:
  "*": {positions_um: [0, 0, 0, 0, 0, 0]}

odors:
  series: [0.1, 0.2, 0.4, 0.8, 1.6, 3.2] # for each copy, in nS a tuft branch

synMechParams:
  odor: {mod: Exp2Syn, tau1: 20, tau2: 200, e: 0} # that of the other models, and not the release's

stimSourceParams:
  "*": null
  sniff: {type: Sniffs, interval_ms: 1000, peak_ns: 1}

stimTargetParams:
  "*": null
  odor: {source: sniff, conds: {pop: [mitral, tufted]}, sec: tuft, loc: 0.1, synMech: odor}
