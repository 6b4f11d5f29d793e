# Yu, McTavish, Hines, Shepherd, Valenti and Migliore 2013, PLoS Comput Biol 9:e1003014.
# Values: ModelDB 144570.
description: A 5 mm ring of 100 glomeruli that learns measured odors
sources: ["doi:10.1371/journal.pcbi.1003014", "modeldb:144570"]
extends: [parts/circuit.yaml, parts/odors.yaml]

second_order_dt: 0.1 # ms; ours, and as accurate as the published step. See docs/model.md.

synMechParams:
  excitatory: {peak_ns: 0.5}
  inhibitory: {peak_ns: 3, tau1: 1, tau2: 100} # the paper prints a decay of 200 ms
  background: {mod: Exp2Syn, tau1: 5, tau2: 50, e: 0}

popParams:
  mitral: {numCells: 500, span_um: [0, 5000], glomeruli: 100}
  granule: {numCells: 10000, span_um: [0, 5000]}

connParams:
  reciprocal:
    connFunc: ring
    circumference_um: 5000
    reach_um: 1500
    contacts_per_granule: [25, 75] # the paper's "10 % connectivity": 50 of 500 mitral cells
    spine: {loc: [0, 1], fold: true}

stimSourceParams:
  sniffs: {type: Sniffs, start_ms: 2.5, interval_ms: [100, 250], peak_ns: 2, spread: 0.2}
  mitral_background: {type: Background, interval_ms: [100, 700], peak_ns: 5, spread: 0.4}
  granule_background: {type: Background, interval_ms: [100, 900], peak_ns: 1, spread: 0.5}

stimTargetParams:
  mitral_background: {source: mitral_background, conds: {pop: mitral}, sec: soma, synMech: background}
  granule_background: {source: granule_background, conds: {pop: granule}, sec: soma, synMech: background}
