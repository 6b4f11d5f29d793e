# The reciprocal synapse and the odor synapse. Source: the authors' releases, ModelDB 114665,
# 144054 and 144570. Each model adds its own conductances and GABA time course.
synMechParams:
  excitatory: # mitral to granule, on the spine head
    mod: AmpaNmda
    e: 0
    ampa_decay_ms: 3
    nmda_ratio: 3.5 # NMDA conductance with every channel open, over peak_ns
    nmda_pulse_ms: 1 # how long transmitter is present after a spike
    nmda_binding_per_ms: 0.35
    nmda_unbinding_per_ms: 0.035
    magnesium_ratio: 1/3.57 # the open share is 1 / (1 + ratio * exp(-slope * v))
    magnesium_slope_per_mv: 0.062
    # Each half has a whole-number state p, and weight 1 / (1 + exp((half - p) / slope)).
    # A spike first adds `change` to p, then acts with the new weight. `interval` is the time since
    # the spike before it, in ms. docs/learning.md shows how to write another rule.
    learning: &learning
      half: 25
      slope: 3
      change: >-
        if_positive(potentiate_under_ms - interval, 1,
        if_positive(interval - depress_up_to_ms, 0, -1))
      potentiate_under_ms: 33.33 # p rises by 1
      depress_up_to_ms: 250 # p falls by 1; a longer interval changes nothing
  inhibitory: # granule to mitral, on the mitral segment
    mod: Gaba
    e: -80
    learning: *learning
  odor: {mod: Exp2Syn, tau1: 20, tau2: 200, e: 0}

connParams:
  reciprocal:
    preConds: {pop: mitral}
    postConds: {pop: granule}
    dendrites: [lateral_dendrite_left, lateral_dendrite_right]
    # Each half is triggered by a spike in its own presynaptic compartment, never by the soma.
    excitatory: {synMech: excitatory, delay: 1, initial_state: 0}
    inhibitory: {synMech: inhibitory, delay: 1, initial_state: 0}

stimTargetParams:
  odor: {source: sniffs, conds: {pop: mitral}, sec: tuft, loc: 0.2, synMech: odor}
