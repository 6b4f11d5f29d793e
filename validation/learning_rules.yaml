# Claims about other learning rules. docs/validation.md explains the keys.
title: Other learning rules
about: >-
  One mitral cell learns with 50 granule cells on a line, for 20 s. The papers give neither these
  rules nor the granule cells' own input, so both are ours, and were fixed before any run.
defaults: {model: migliore2007, source: "Yu et al. 2013, Methods; Zhou et al. 2016"}
topics:
  a column under a Hebbian rule: [hebbian]
  a column under a spike-timing rule: [spike_timing]
  no Hebbian learning among silent granule cells: [silent_granule_cells]

shared:
  - &five [1, 2, 3, 4, 5]
  - &is_column
    measure: pattern
    expect: {test: within, low: 1, each: true}
    control: {says: Shuffled weights, shuffle: weights}

claims:
  hebbian:
    says: A column forms under a Hebbian rule, if the granule cells fire on their own
    source: Migliore et al. 2007, Discussion; Zhou et al. 2016
    caveat: This is one Hebbian rule of many, and it keeps the published dependence on frequency.
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/hebbian, seeds: *five}, name: cluster}}
  spike_timing:
    says: A column forms under a spike-timing rule
    caveat: This is one spike-timing rule of many, among granule cells that fire on their own.
    cause:
      kind: open
      brief: our rule can only weaken the inhibitory half, whose spine fires just after the mitral dendrite
      text: >-
        A spine's spike arrives a median of 2 ms after that of its mitral segment, and 16 ms before
        the next. For the inhibitory half that is post before pre, so our rule weakens it. With the
        same rule on the excitatory half alone, and the published one on the inhibitory half, seed 1
        forms a column (0.53 near, 0.000 far). The papers do not say which halves had their rule.
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/spike-timing, seeds: *five}, name: cluster}}
  silent_granule_cells:
    says: A Hebbian rule learns no inhibition from small weights, unless granule cells already fire
    source: Migliore et al. 2007, Discussion
    measure: weight_between
    of: # This run has no randomness, so every seed gives the same.
      strongest synapse: {run: {experiment: migliore2007/hebbian-silent}, um: [0, 500], extreme: max}
    expect: {test: within, high: 0.1}
    control:
      says: Granule cells that fire on their own
      set: # as in migliore2007/active-granule-cells
        synMechParams.centrifugal: {mod: ExpSyn, tau: 3, e: 0}
        stimSourceParams.centrifugal: {type: NetStim, rate: 10, noise: 1}
        stimTargetParams.centrifugal:
          {source: centrifugal, conds: {pop: granule}, sec: soma, synMech: centrifugal, weight: 0.005}
