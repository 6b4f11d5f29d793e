# Claims about the ring. docs/validation.md explains the keys.
title: "Yu et al. 2013: the ring"
about: 500 mitral and 10,000 granule cells on a ring learn measured odors.
defaults: {model: yu2013, source: Yu et al. 2013}
topics:
  stated rates: [background, peak_rate]
  a learned surround:
    [surround, surround_reach, granule_reach, stronger_odor, no_odor, strongest_on_driven]
  bursts and their timing: [bursts, timing_by_level, timing_by_odor]
  inhibition of weakly driven cells: [every_odor, flank_silenced]
  the effects of connectivity: [connectivity.]
  suppression by a faint odor: [faint_odor]
  clustered weights: [clusters, cluster_under_driven]
  robustness to step, segments and seed: [robust.]
  the release's results: [release.]

shared:
  # No one had seen the seeds from 11 when the tests were revised.
  - &octanal {experiment: yu2013/full, seeds: &three [11, 12, 13]}
  - &once {experiment: yu2013/full, seeds: [11]}
  - &carvone {<<: *once, set: {odor: (+)-carvone}}
  - &k33 {<<: *once, set: {odor: k3-3}}
  - &clean {<<: *once, set: {odor: none}}
  # As in the release, a granule cell's contacts vary by 5 % of the mitral cells at any connectivity.
  - &at_0 {<<: *once, set: {odor: k3-3, popParams.granule.numCells: 0}}
  - &at_2 {<<: *once, set: {odor: k3-3, connParams.reciprocal.contacts_per_granule: [1, 35]}}
  - &at_5 {<<: *once, set: {odor: k3-3, connParams.reciprocal.contacts_per_granule: [1, 50]}}
  - &at_15 {<<: *once, set: &dense {odor: k3-3, connParams.reciprocal.contacts_per_granule: [50, 100]}}
  # That makes "2 %" into 3.6 % on average. This is 2 %.
  - &at_exactly_2 {<<: *once, set: {odor: k3-3, connParams.reciprocal.contacts_per_granule: [5, 15]}}
  - &faint
    <<: *once
    seeds: [12] # for input that does not repeat; the wiring stays
    after: *k33
    set:
      odor: k3-3
      plasticity: false
      phases:
        - {duration: 5000, concentration: 0.1}
        - {duration: 5000, concentration: 0.2}
        - {duration: 5000, concentration: 0.3}
  - &demo {experiment: yu2013/demo, set: {odor: k3-3}, seeds: *three}
  - &small {experiment: yu2013/small, seeds: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}
  # Cells and times. The weights have settled in the last 2 s.
  - &late {ms: [-2000]}
  - &strong {level: [3, 4]}
  - &near {level: [0, 0], from_strong_um: [0, 1500]}
  - &edge {level: [0, 0], from_strong_um: [1000, 1500]}
  - &far {level: [0, 0], from_strong_um: [1501, .inf]}
  - &granule_edge {population: granule, from_strong_um: [1000, 1500]}
  - &granule_far {population: granule, from_strong_um: [1501, .inf]}
  - &over_cells {expect: {test: greater, over: cells}}
  - &unconnected {says: No granule cells, set: &no_granule_cells {popParams.granule.numCells: 0}}
  - &with_octanal {says: With octanal, set: {odor: octanal}}
  - &frozen {says: No plasticity, set: {plasticity: false}}
  - &shuffled {says: Shuffled weights, shuffle: weights}
  - &mixed {says: Spikes shuffled over the cells, shuffle: cells}
  - &with_and_without It compares the cells with granule cells and without them.
  - &equivalence >-
    It asks for equivalence, as finding no difference does not show that there is none. The paper's
    own test is given beside it.
  - &release {evidence: release, source: ModelDB 144570}

claims:
  background:
    says: Mitral cells fire at about 2 Hz without an odor
    source: Yu et al. 2013, Methods
    measure: rate
    of: {no odor: {run: *clean}}
    expect: {test: about, value: 2}
    control: *with_octanal
    cause:
      kind: paper
      brief: the authors' own code gives a background of 3.5 Hz, and not 2
      text: >-
        The release gives each mitral cell a background input every 100 to 700 ms, which is 2.5 a
        second. The authors' own cells, wired as the small ring, fire at 3.5 and 3.7 Hz far from the
        odor (yu2013.release.far).
  peak_rate:
    says: Driven cells reach up to about 75 Hz
    source: Yu et al. 2013, Methods
    measure: peak_rate
    of: {octanal: {run: *octanal, level: [4, 4], fastest: true, odor: octanal}}
    expect: {test: about, value: 75}
    control:
      says: Twice the concentration, and no granule cells
      set: {concentration: 2, <<: *no_granule_cells}
    revised: It has another control, as the first, no odor, had no driven cell and so no values.
    caveat: Background input alone takes some undriven cells above 60 Hz, for one interval.

  surround:
    says: Undriven mitral cells within 1.5 mm of the driven ones are inhibited
    figure: 3
    key_figure: true
    <<: *over_cells
    measure: rate
    of: {beyond: {run: *octanal, <<: [*far, *late]}, within: {run: *octanal, <<: [*near, *late]}}
    control: *unconnected
  surround_reach:
    says: That inhibition reaches the cells from 1 to 1.5 mm away
    figure: 3
    <<: *over_cells
    measure: rate
    of:
      beyond: {run: *octanal, <<: [*far, *late]}
      1 to 1.5 mm: {run: *octanal, <<: [*edge, *late]}
    control: *unconnected
  granule_reach:
    says: Granule cells fire up to 1.5 mm from the driven cells
    figure: 3
    <<: *over_cells
    measure: rate
    of:
      1 to 1.5 mm: {run: *octanal, <<: [*granule_edge, *late]}
      beyond: {run: *octanal, <<: [*granule_far, *late]}
    control: *mixed
  stronger_odor:
    says: Octanal inhibits its surround more than (+)-carvone does
    figure: 3
    <<: *over_cells
    measure: rate
    of:
      (+)-carvone: {run: *carvone, <<: [*near, *late]}
      octanal: {run: *octanal, <<: [*near, *late]}
    control: *unconnected
  bursts:
    says: Driven cells come to burst with the sniffs
    figure: 3
    <<: *over_cells
    measure: locking
    of:
      learned: {run: *octanal, <<: *strong, ms: [-5000]}
      no granule cells: {run: {<<: *octanal, set: *no_granule_cells}, <<: *strong, ms: [-5000]}
    own_control: *with_and_without
    revised: >-
      It compares the last 5 s with the same sniffs in a ring without granule cells, and not the
      last second with the first. A second's six sniffs are too few and differ from another's, and
      the first starts from rest.

  no_odor:
    says: Without an odor, no inhibition is learned
    figure: 4A
    measure: weight
    of: {no odor: {run: *clean, half: inhibitory}}
    expect: {test: within, high: 0.001} # the weights start at 0.00024
    control: *with_octanal
  strongest_on_driven:
    says: With an odor, inhibition is strongest on the driven cells
    figure: 4
    <<: *over_cells
    measure: weight
    of:
      driven: {run: *octanal, half: inhibitory, <<: *strong}
      surround: {run: *octanal, half: inhibitory, <<: *near}
    control: *shuffled

  every_odor:
    says: Inhibition of weakly driven cells grows with the share of strongly driven ones
    figure: 5B
    measure: inhibition_of_weak_cells
    of:
      odors:
        run:
          experiment: yu2013/every-odor
          set: {extends: yu2013/demo}
          seeds: [11]
          data: [odors-forsim500-kensaku.txt]
          vary: # the table's rows, without the empty ones and the two repeats
            odor: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 21, 22, 23,
              24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 37, 38, 39, 40, 41, 42, 43, 44,
              45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 59, 60, 61, 62, 63, 64, 65,
              66, 68, 69, 70, 71, 72]
    expect: {test: correlates, sign: 1, against: the share of strongly driven cells}
    own_control: Among the odors that it compares are those that drive no cell strongly.
  flank_silenced:
    says: Octanal silences cell 422, a weakly driven cell of glomerulus 84
    figure: 5C
    measure: rate
    of: {cell 422: {run: *octanal, numbers: [422, 422], <<: *late}}
    expect: {test: within, high: 0, each: true}
    control: *unconnected

  connectivity.background:
    says: Background firing falls as the connectivity rises from 2 to 15 %
    figure: 6B
    measure: rate
    of:
      15 %: {run: *at_15, <<: &undriven {level: [0, 0], ms: [-1000]}}
      10 %: {run: *k33, <<: *undriven}
      5 %: {run: *at_5, <<: *undriven}
      2 %: {run: *at_2, <<: *undriven}
      no granule cells: {run: *at_0, <<: *undriven}
    expect: {test: rises, over: cells}
    own_control: *with_and_without
    revised: >-
      It is a permutation test in which no step may clearly go the wrong way, as the first test was
      approximate. The ring without granule cells is a condition, since as a control it was compared
      with itself.
    cause:
      kind: published
      brief: background firing stops falling at 5 %, since a denser ring's early inhibition is unlearned again
      text: >-
        It is 4.0 Hz without granule cells, and 0.84, 0.55, 0.53 and 0.67 Hz from 2 to 15 %. At 15 % it
        falls to 0.08 Hz by 3 s. The granule cells then slow from 18 to 4 Hz, and the inhibition near
        the undriven somata is unlearned to the level of 10 %. After 7 s more of other input the rate is
        back at 0.51 Hz, but with the inhibitory weights frozen it stays at 0.07
        (yu2013.connectivity.background_frozen). The paper's own example, cells 325 to 425, falls at every step.
  connectivity.background_frozen:
    says: Background firing at 15 % after 3 s, and after 7 s more with and without learning in the inhibitory half
    figure: 6B
    measure: rate
    of:
      after 3 s:
        run: &early_15 {<<: *once, set: {<<: *dense, duration: 3000}}
        <<: *undriven
      learning on:
        run: &later_15 {<<: *once, seeds: [12], after: *early_15, set: {<<: *dense, duration: 7000}}
        <<: *undriven
      inhibitory weights frozen:
        run: {<<: *later_15, set: {<<: *dense, duration: 7000, synMechParams.inhibitory.learning.change: "0"}}
        <<: *undriven
  connectivity.driven:
    says: Strongly driven cells barely slow, even at 15 %, against a ring without granule cells
    figure: 6B
    measure: instantaneous_rate
    of:
      15 %: {run: *at_15, <<: *strong, ms: [-1000]}
      no granule cells: {run: *at_0, <<: *strong, ms: [-1000]}
    expect: {test: equivalent, over: cells}
    control: &weak_cells {says: The weakly driven cells, arguments: {level: [1, 1]}}
    revised: >-
      It takes the last second's mean instantaneous rate, as the paper plots, in place of a count of
      spikes; and it asks for equivalence.
    cause:
      kind: published
      brief: granule cells slow the strongly driven cells by a quarter
      text: >-
        They fire at 50 Hz without granule cells, and at 40, 40, 38 and 38 Hz from 2 to 15 %: most of
        the loss is there at 2 %. The paper's stand-in for no granule cells is the first second, in
        which they fire at 45 Hz with granule cells or without. Against that they lose 16 %.
  connectivity.driven_2_to_15: # the other reading of "little affected by connection probability"
    says: Strongly driven cells barely slow as the connectivity rises from 2 to 15 %
    figure: 6B
    measure: instantaneous_rate
    of:
      15 %: {run: &at_15_unseen {<<: *at_15, seeds: [12]}, <<: *strong, ms: [-1000]}
      2 %: {run: &at_2_unseen {<<: *at_2, seeds: [12]}, <<: *strong, ms: [-1000]}
    expect: {test: equivalent, over: cells}
    control: *weak_cells
  connectivity.short_intervals:
    says: Strongly driven cells' intervals under 50 ms keep their distribution, at 10 %
    figure: 6C
    measure: intervals
    of:
      last second: {run: *k33, <<: *strong, between_ms: [0, 50], ms: [-1000]}
      first: {run: *k33, <<: *strong, between_ms: [0, 50], ms: [0, 1000]}
    expect: {test: same_distribution}
    control: {<<: *mixed, only: [last second]}
    revised: *equivalence
  connectivity.long_intervals_2:
    says: >-
      Granule cells leave strongly driven cells' intervals of 50 to 200 ms as they are at 2 %, as 1
      to 35 contacts
    figure: 6D
    <<: &kept
      measure: intervals
      expect: {test: same_distribution}
      control:
        says: 15 % connectivity
        set: {connParams.reciprocal.contacts_per_granule: [50, 100]}
        only: [with granule cells]
      revised: &same_sniffs >-
        It compares the last 5 s with the same sniffs in a ring without granule cells. The paper
        compares the last second with the first, but these intervals are the pauses between sniffs,
        and each second has other sniffs. At 2 % that test gives p = 0.055, yet tells four of nine
        pairs of neighbouring seconds apart.
    of: # We had seen seed 11 at 2 and at 15 %.
      with granule cells:
        run: *at_2_unseen
        <<: &pauses {<<: *strong, between_ms: [50, 200], ms: [-5000]}
      without: &alone_12 {run: {<<: *at_0, seeds: [12]}, <<: *pauses}
    cause:
      kind: published
      brief: &longer_pauses even at 2 % the granule cells lengthen the driven cells' pauses
      text: >-
        The mean interval grows from 74 to 113 ms, most of the way to the 123 ms at 15 %. The release's 1 to 35
        contacts are 3.6 % on average, but a true 2 % fails too (yu2013.connectivity.long_intervals_exactly_2).
  connectivity.long_intervals_exactly_2:
    says: >-
      Granule cells leave strongly driven cells' intervals of 50 to 200 ms as they are at 2 %, as 5
      to 15 contacts
    figure: 6D
    <<: *kept
    of:
      with granule cells: {run: *at_exactly_2, <<: *pauses}
      without: &alone {run: *at_0, <<: *pauses}
    cause:
      kind: published
      brief: *longer_pauses
      text: >-
        The mean interval grows from 71 to 85 ms, and to 95 ms at 10 %. A driven cell's summed inhibitory
        weight is already three quarters of that at 10 %. The paper's test of the first second against
        the last finds no difference here either (p = 0.82), but that compares unlike sniffs.
  connectivity.long_intervals_5:
    says: Granule cells change strongly driven cells' intervals of 50 to 200 ms at 5 %
    figure: 6D
    <<: &changed
      measure: intervals
      expect: {test: differs, over: pooled values}
      own_control: *with_and_without
      revised: *same_sniffs
    of: {with granule cells: {run: *at_5, <<: *pauses}, without: *alone}
    caveat: The last second's intervals are not significantly longer than the first's (p = 0.12).
  connectivity.long_intervals_10:
    says: Granule cells change strongly driven cells' intervals of 50 to 200 ms at 10 %
    figure: 6D
    <<: *changed
    of: {with granule cells: {run: *k33, <<: *pauses}, without: *alone}
  connectivity.long_intervals_15:
    says: Granule cells change strongly driven cells' intervals of 50 to 200 ms at 15 %
    figure: 6D
    <<: *changed
    of: {with granule cells: {run: *at_15_unseen, <<: *pauses}, without: *alone_12}

  faint_odor:
    says: After learning k3-3, a concentration under 0.4 suppresses the odor's own cells
    figure: 7
    <<: *over_cells
    measure: rate
    of: # among the cells that the figure shows
      undriven neighbours: {run: *faint, <<: &shown {odor: k3-3, numbers: [420, 499]}, level: [0, 0]}
      the odor's cells: {run: *faint, <<: [*shown, *strong]}
    control: {<<: *unconnected, untrained: true}
    revised: >-
      It compares the odor's cells with their undriven neighbours, as the paper's text does, and not
      with themselves without the odor.
  faint_odor_db:
    says: The contrast of a faint odor, which the paper puts at −13.1 dB, and 0.25 dB without granule cells
    figure: 7
    measure: contrast_db
    of:
      learned: {run: *faint, <<: *shown}
      no granule cells: {run: {<<: *faint, after: null}, set: *no_granule_cells, <<: *shown}
    caveat: The paper does not define its ratio. Ours is 10 log10 of the ratio of the mean rates.

  timing_by_level:
    says: Spike times within a sniff differ between strongly and weakly driven cells
    figure: 8C
    measure: times_in_sniff
    of: {level 4: {run: *k33, level: [4, 4]}, level 1: {run: *k33, level: [1, 1]}}
    expect: {test: differs}
    control: *mixed
    revised: &by_cell The test is over the cells' means, as a cell's spikes are not independent.
  timing_by_odor:
    says: Spike times within a sniff differ between an odor and none
    figure: 8B
    measure: times_in_sniff
    of:
      k3-3: {run: *k33, <<: &its_cells {odor: k3-3, level: [1, 4]}}
      no odor: {run: *clean, <<: *its_cells}
    expect: {test: differs}
    own_control: It compares the same cells with the odor and without it.
    revised: *by_cell

  clusters:
    says: The inhibitory weights form clusters
    figure: 9
    key_figure: true
    measure: clustered_on_ring
    of: {k3-3: {run: *k33}}
    expect: {test: within, low: 1}
    control: *shuffled
  cluster_under_driven:
    says: The strongest cluster lies under the driven cells
    figure: 9
    measure: strongest_cluster_offset
    of: {k3-3: {run: *k33}}
    expect: {test: within, high: 100}
    control: *shuffled

  robust.step:
    says: A step of 0.01 ms leaves the distribution of the weights unchanged
    figure: S2
    <<: &unchanged
      measure: weight
      expect: {test: equivalent, over: cells}
      control: {says: "No plasticity: the weights as they started", arguments: {at_ms: 0}, only: [changed]}
      revised: >-
        It asks for equivalence in three seeds, as finding no difference in one does not show that
        there is none. The paper's own test is given beside it, over single synapses as in the
        paper, and not over cells' means.
    of:
      changed:
        run: {experiment: yu2013/finer-step, set: {extends: yu2013/demo}, seeds: *three}
        <<: &all_weights {half: inhibitory, pool: true}
      usual: &usual {run: *demo, <<: *all_weights}
  robust.segments:
    says: Segments of 5 µm leave the distribution of the weights unchanged
    figure: S2
    <<: *unchanged
    of:
      changed:
        run: {experiment: yu2013/finer-segments, set: {extends: yu2013/demo}, seeds: *three}
        <<: *all_weights
      usual: *usual
  robust.seed:
    says: Another seed leaves the distribution of the weights unchanged
    figure: S2
    <<: *unchanged
    of: {changed: {run: {<<: *demo, seeds: [12, 13, 11]}, <<: *all_weights}, usual: *usual}

  # The authors' cells and synapses, wired as the small ring, from 3 to 5 s of octanal. The ranges
  # are for the mean of ten seeds.
  release.near:
    says: Undriven cells near the odor fire as in the authors' model
    <<: *release
    measure: rate_around
    of: {octanal: {run: *small, um: [0, 1500], centre_um: 4550, ms: [3000, 5000]}}
    expect: {test: within, low: 0, high: 1.6}
    control: *frozen
  release.far:
    says: Undriven cells far from the odor fire as in the authors' model
    <<: *release
    measure: rate_around
    of: {octanal: {run: *small, um: [2000, 2500], centre_um: 4550, ms: [3000, 5000]}}
    expect: {test: within, low: 2.7, high: 4.5}
    control: *mixed
  release.driven:
    says: Cells at level 4 fire as in the authors' model
    <<: *release
    measure: rate
    of: {octanal: {run: *small, level: [4, 4], ms: [3000, 5000]}}
    expect: {test: within, low: 28, high: 52}
    control: *mixed
  release.granule:
    says: Granule cells fire as in the authors' model
    <<: *release
    measure: rate
    of: {octanal: {run: *small, population: granule, ms: [3000, 5000]}}
    expect: {test: within, low: 6, high: 11}
    control: *frozen
  release.excitatory:
    says: The mean excitatory weight is that of the authors' model
    <<: *release
    measure: weight
    of: {octanal: {run: *small, half: excitatory}}
    expect: {test: within, low: 0.1, high: 0.13}
    control: *frozen
  release.inhibitory:
    says: The mean inhibitory weight is that of the authors' model
    <<: *release
    measure: weight
    of: {octanal: {run: *small, half: inhibitory}}
    expect: {test: within, low: 0.013, high: 0.023}
    control: *frozen
