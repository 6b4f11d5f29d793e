description: How much of an IPSP at 10, 500 or 1000 µm reaches the soma? (Figure 4A)
extends: mctavish2012
duration: 190

# Three resting cells, each with one event at 100 ms.
popParams:
  mitral: {positions_um: [0, 0, 0]}
  granule: null
connParams: {reciprocal: null}
recordCells: [0, 1, 2]

synMechParams:
  ipsp: {mod: Exp2Syn, tau1: 0.1, tau2: 4, e: -80} # the model's inhibition, at full weight

stimSourceParams:
  sniffs: null
  event: {type: Background, interval_ms: 100, peak_ns: 5}

stimTargetParams:
  odor: null
  at_10_um: &site
    {source: event, synMech: ipsp, sec: lateral_dendrite_right, loc: 0.01, conds: {pop: mitral, cellList: [0]}}
  at_500_um: {<<: *site, loc: 0.5, conds: {pop: mitral, cellList: [1]}}
  at_1000_um: {<<: *site, loc: 0.999, conds: {pop: mitral, cellList: [2]}}
