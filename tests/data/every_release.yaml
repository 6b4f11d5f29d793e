description: The kinds of release that release.yaml lacks, on a ring with folded and real spines
extends: tiny.yaml
duration: 160
weights_every_ms: 40
mod_files:
  Depressing: {file: depressing.mod}
channels:
  cal: {ion: ca, reversal_mv: 100, gates: {m: {inf: 1 / (1 + exp(-(v + 30) / 7)), tau: 1}}}
synMechParams:
  excitatory: {short_term: {use: 0.3, recovery_ms: 100, facilitation_ms: 30}}
  inhibitory:
    peak_ns: 1
    release: {transmitter: 1 / (1 + exp(-(v + 40) / 2))}
    short_term: {use: 0.3, recovery_ms: 100, facilitation_ms: 30}
  own: &own
    mod: Depressing
    peak_ns: 0.3
    learning: {half: 25, slope: 3, change: "if_positive(20 - since_post, 1, -1)"}
  own_inhibitory: {<<: *own, e: -80, learning: null, short_term: {use: 0.5, recovery_ms: 50}}
  by_calcium:
    {mod: Gaba, peak_ns: 0.5, e: -80, tau1: 1, tau2: 10, release: {transmitter: cai / 0.002}}
  depressing: {mod: Gaba, peak_ns: 0.5, e: -80, tau1: 1, tau2: 10, short_term: {use: 0.5, recovery_ms: 50}}
  axonal: {mod: ExpSyn, tau: 3}
  tiring: {mod: Depressing}
connParams:
  calcium:
    like: reciprocal
    spine:
      fold: false
      head: {calcium: {decay_ms: 20, rest_mm: 0.00005, depth_um: 0.1}, mechs: {cal: {gbar: 0.0001}}}
    excitatory: {synMech: own}
    inhibitory: {synMech: by_calcium, initial_state: 0}
  third:
    like: reciprocal
    spine: {fold: false, shared: true}
    excitatory: {synMech: own}
    inhibitory: {synMech: depressing, initial_state: 0}
  fourth:
    like: third
    inhibitory: {synMech: own_inhibitory}
  collateral:
    preConds: {pop: mitral}
    postConds: {pop: granule}
    convergence: 2
    synMech: [axonal, tiring]
    weight: 0.0002
    learning: {half: 10, slope: 2, change: "if_positive(20 - since_post, 1, -1)"}
