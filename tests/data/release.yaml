description: Graded synapses twice over, as keys and as a mod file, and ordinary ones that change
extends: migliore2007
odor: both
duration: 120
weights_every_ms: 30
mod_files:
  GradedGaba: {file: graded_gaba.mod}
cellParams:
  granule: {v_init: -70}
popParams:
  granule: {numCells: 5, span_um: [-50, 450]}
synMechParams: # Li and Cleland's kinetics
  excitatory:
    peak_ns: 6
    ampa_decay_ms: 5.5
    nmda_ratio: 0.5
    nmda_binding_per_ms: 1/52
    nmda_unbinding_per_ms: 1/343
    release: {transmitter: 1 / (1 + exp(-v / 2)), ampa_rise_ms: 1}
  inhibitory:
    peak_ns: 10
    tau1: 1.25
    tau2: 18
    learning: &learning {half: 25, slope: 3, potentiate_under_ms: 33.33, depress_up_to_ms: 250}
    release:
      transmitter: 1 / (1 + exp(-(v - threshold_mv) / 2))
      parameters: {threshold_mv: -40}
  twin_excitatory: {like: excitatory, peak_ns: 0}
  own:
    mod: GradedGaba
    theta: -40
    presynaptic: {vpre: v}
    weight_variable: gmax
    peak_ns: 0
    learning: *learning
  axonal: {mod: Exp2Syn, tau1: 0.5, tau2: 3}
connParams:
  reciprocal:
    spine: {neck: null, head: null} # so that a clamp can hold the presynaptic voltage
    excitatory: {initial_state: 50}
    inhibitory: {initial_state: 25}
  twin: {like: reciprocal, excitatory: {synMech: twin_excitatory}, inhibitory: {synMech: own}}
  collateral:
    preConds: {pop: mitral}
    postConds: {pop: granule}
    synMech: axonal
    weight: 0.0005
    learning: {half: 10, slope: 2, change: "if_positive(20 - interval, 1, -2)"}
    short_term: {use: 0.2, recovery_ms: 100, facilitation_ms: 50}
