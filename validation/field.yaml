# Claims about rhythms. docs/validation.md explains the keys.
title: "The field's proxy: inhibition and gamma"
about: >-
  The two mitral cells of McTavish et al. 2012, with GABA that decays in 4, 18 or 100 ms. Cells
  that are not coupled have a gamma peak too, so a peak alone is no claim. These three are our own
  predictions for this network, and no paper states their values.
defaults:
  model: mctavish2012
  source: Ours, with the proxy of Li and Cleland 2017 (ModelDB 232097)
  measure: voltage_correlation
topics:
  gamma rhythms from fast inhibition: [fast_correlates, peak_falls, slow_does_not_correlate]

shared:
  - &recorded {duration: 5000, recordLFP: mean_voltage, recordCells: [mitral]}
  - &fast {experiment: mctavish2012/synchrony, seeds: [11, 12, 13, 14, 15], set: *recorded}
  - &slow
    <<: *fast
    seeds: [41, 42, 43, 44, 45]
    set: {<<: *recorded, duration: 20000, synMechParams.inhibitory.tau2: 100}
  - &gamma {band_hz: [25, 80]}
  - &wide {band_hz: [15, 100]}

claims:
  fast_correlates:
    says: Inhibition that decays in 4 ms correlates the two cells between 25 and 80 Hz
    of:
      4 ms: {run: *fast, <<: *gamma}
      none: {run: {<<: *fast, set: {<<: *recorded, synMechParams.inhibitory.peak_ns: 0}}, <<: *gamma}
    expect: {test: greater}
    own_control: It compares the cells with inhibition and without it.
  peak_falls:
    says: The peak of the mean voltage falls as the decay lengthens from 4 to 18 ms
    measure: field_peak
    of:
      4 ms: {run: *fast, <<: *wide}
      18 ms: {run: {<<: *fast, set: {<<: *recorded, synMechParams.inhibitory.tau2: 18}}, <<: *wide}
    expect: {test: greater}
    own_control: It compares two decays, which without inhibition would be one and the same run.
    caveat: Slower inhibition also lowers the cells' rate, which this test does not tell apart.
  slow_does_not_correlate:
    says: Inhibition that decays in 100 ms, as in the models that learn, does not correlate them there
    of:
      shared granule cells: {run: *slow, <<: *gamma}
      each its own: {run: *slow, set: {connParams.reciprocal.reach_um: 100}, <<: *gamma}
    expect: {test: alike, by: 0.09} # a quarter of the 0.36 that seed 1 gives at 4 ms
    control: {says: A decay of 4 ms, set: {synMechParams.inhibitory.tau2: 4}}
    revised: >-
      It subtracts the correlation of cells that share no granule cell, as shared sniffs alone give
      up to 0.26. Its runs last the paper's 20 s, a length chosen after it failed at 5 s
      (differences of 0.03 to 0.19). There a correlation's noise of 0.04 (SD), and so about 0.06 in
      a difference, is too near the margin.
