# Our own circuit, which reproduces no paper. docs/mouse.md says where each value comes from.
description: A layered bulb with mitral, tufted, granule and periglomerular cells like a mouse's
extends: [mouse/tufted/model.yaml, parts/periglomerular, parts/background]

second_order_dt: null # these cells are outside its tested range
plasticity: false # no recording has tested the papers' rule in these cells

# The spreads of input resistance, capacitance and rest in Burton and Urban 2014 and 2015.
popParams:
  mitral:
    vary: {pas.g: {cv: 40.5/94.3}, cm: {cv: 94.6/236.4}, pas.e: {sd: 4}}
  tufted:
    vary: {pas.g: {cv: 51.6/111.8}, cm: {cv: 110/188.8}, pas.e: {sd: 4.7}}
  granule:
    vary: {pas.g: {cv: 363.4/603.2}, cm: {cv: 11.7/46.1}, pas.e: {sd: 8.5}}

# Each half starts at a weight of 0.5, where it has the conductance of Li and Cleland 2013.
synMechParams:
  excitatory:
    peak_ns: 2 * 2
    ampa_decay_ms: 5.5
    nmda_ratio: 0.5
    nmda_binding_per_ms: 1/52
    nmda_unbinding_per_ms: 1/343
  inhibitory: {peak_ns: 2 * 1.5, tau1: 1.25, tau2: 18}

connParams:
  reciprocal:
    excitatory: {initial_state: 50}
    inhibitory: {initial_state: 50}
    spine:
      neck: &passive {ions: null, mechs: {na: null, ka: null, pas: {e: -85}}}
      head: *passive

# The two strengths are fitted to rates in vivo: see docs/animals.md.
stimSourceParams:
  sniffs: {peak_ns: 7}
stimTargetParams:
  tuft_background: {conds: {pop: [mitral, tufted]}, weight: 0.00115}
