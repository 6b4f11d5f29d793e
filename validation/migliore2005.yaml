# Claims about gap junctions. docs/validation.md explains the keys.
title: "Migliore et al. 2005: gap junctions"
about: Gap junctions join the tufts of two sister mitral cells.
defaults: {model: migliore2005, source: ModelDB 43039, evidence: release}
topics:
  coupling and synchrony through gap junctions: [release., sisters_fire_together]

shared:
  - &pair {experiment: migliore2005/gap-junctions}
  - &closed {says: Closed junctions, set: {connParams.tufts.weight: 0}}
  # The sniffs of McTavish et al. 2012, so that each seed gives other spikes.
  - &sniffing
    experiment: migliore2005/sniffing-sisters
    seeds: [11, 12, 13, 14, 15]

claims:
  release.lags:
    says: The second cell starts 10 ms late, and catches up spike by spike as in the release
    figure: 6
    measure: spike_lags
    of: {joined: {run: *pair, spikes: [1, 2, 3, 4, 5, 6, 12]}}
    expect: {test: series, values: [4.25, 2.74, 1.80, 1.22, 0.85, 0.60, 0.07], by: 0.3}
    control: {<<: *closed, arguments: {spikes: [1, 2, 3, 4, 5, 6, 11]}} # it then has only 11
  release.spikes:
    says: Joined, both cells fire 12 spikes in 300 ms
    figure: 6
    measure: pair_spike_counts
    of: {joined: {run: *pair}}
    expect: {test: series, values: [12, 12], by: 0.5}
    control: *closed
  release.coupling:
    says: At 0.37, 2, 7.4 and 20 nS, a step into one soma reaches the other as in the release
    measure: coupling_ratios
    of: {four pairs: {run: {experiment: migliore2005/coupling}}}
    expect: {test: series, values: [0.0043, 0.0165, 0.0314, 0.0398], share: 0.05}
    control:
      says: The same junctions between the somata
      set: {connParams.tufts: {preSec: soma, preLoc: 0.5, sec: soma, loc: 0.5}}
  sisters_fire_together:
    says: Sisters fire together with gap junctions, and less so without, as in mice that lack connexin 36
    source: Christie et al. 2005
    evidence: animals
    measure: synchrony
    of:
      joined: {run: *sniffing}
      closed: {run: {<<: *sniffing, set: {connParams.tufts.weight: 0}}}
    expect: {test: greater}
    own_control: It compares the same cells and sniffs with junctions and without them.
    caveat: >-
      Only the direction is tested, as we have no values from those recordings. The sniffs are our
      choice of input.
