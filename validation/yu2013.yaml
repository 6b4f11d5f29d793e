# Claims about the ring. docs/validation.md explains the keys.
title: "Yu et al. 2013: the ring"
defaults: {model: yu2013, source: Yu et al. 2013}

shared:
  - &octanal {experiment: yu2013/small, set: {duration: 10000}, seeds: 3}
  - &carvone {experiment: yu2013/weak-odor, seeds: 3}
  - &k33 {experiment: yu2013/distributed-odor, seeds: 3}
  - &clean {experiment: yu2013/no-odor, seeds: 3}
  - &full_octanal {experiment: yu2013/full, too_large: 75 core-minutes and 3 GB}
  - &full_k33 {<<: *full_octanal, set: {odor: k3-3}}
  - &at_2 {experiment: yu2013/connectivity, set: {connParams.reciprocal.contacts_per_granule: [5, 15]}}
  - &at_5 {experiment: yu2013/connectivity}
  - &at_10 {<<: *at_2, set: {connParams.reciprocal.contacts_per_granule: [25, 75]}}
  - &at_15 {<<: *at_2, set: {connParams.reciprocal.contacts_per_granule: [38, 112]}}
  - &at_0 {<<: *at_2, set: {popParams.granule.numCells: 0}}
  # Cells and times. The weights have settled in the last 2 s.
  - &late {ms: [-2000]}
  - &strong {level: [3, 4]}
  - &near {level: [0, 0], from_strong_um: [0, 1500]}
  - &edge {level: [0, 0], from_strong_um: [1000, 1500]}
  - &far {level: [0, 0], from_strong_um: [1501, .inf]}
  - &granule_edge {population: granule, from_strong_um: [1000, 1500]}
  - &granule_far {population: granule, from_strong_um: [1501, .inf]}
  - &over_cells {expect: {test: greater, over: cells}}
  - &frozen {says: No plasticity, set: {plasticity: false}}
  - &shuffled {says: Shuffled weights, shuffle: weights}
  - &mixed {says: Spikes shuffled over the cells, shuffle: cells}
  - &unconnected {says: No granule cells, run: *at_0}
  - &release {evidence: release, source: ModelDB 144570}

claims:
  background:
    says: Mitral cells fire at about 2 Hz without an odor
    source: Yu et al. 2013, Methods
    measure: rate
    of: {no odor: {run: *clean}}
    expect: {test: about, value: 2}
    control: {says: With octanal, run: *octanal}
    cause:
      kind: paper
      text: >-
        The release gives each mitral cell a background input every 100 to 700 ms, which is 2.5 a
        second. The authors' own cells, wired as the small ring, fire at 3.5 and 3.7 Hz far from the
        odor, and ours agree with them there (yu2013.release.far).
  peak_rate:
    says: Driven cells reach up to about 75 Hz
    source: Yu et al. 2013, Methods
    measure: peak_rate
    of: {octanal: {run: *octanal, level: [4, 4], over_cells: max}}
    expect: {test: about, value: 75}
    control: {says: No odor, run: *clean}
    caveat: >-
      The control shows little: without an odor no cell is driven, so it has no value.

  surround:
    says: Undriven mitral cells within 1.5 mm of the driven ones are inhibited
    figure: 3
    <<: *over_cells
    measure: rate
    of: {beyond: {run: *octanal, <<: [*far, *late]}, within: {run: *octanal, <<: [*near, *late]}}
    control: *frozen
  surround_reach:
    says: That inhibition reaches the cells from 1 to 1.5 mm away
    figure: 3
    <<: *over_cells
    measure: rate
    of: {beyond: {run: *octanal, <<: [*far, *late]}, 1 to 1.5 mm: {run: *octanal, <<: [*edge, *late]}}
    control: *frozen
    cause:
      kind: size
      text: >-
        The cells from 1 to 1.5 mm fire less than those beyond in all three seeds, but the small
        ring has only 22 in each group, and the test is met in one seed. On the full ring the claim
        holds (yu2013.full.surround).
  granule_reach:
    says: Granule cells fire up to 1.5 mm from the driven cells
    figure: 3
    <<: *over_cells
    measure: rate
    of:
      1 to 1.5 mm: {run: *octanal, <<: [*granule_edge, *late]}
      beyond: {run: *octanal, <<: [*granule_far, *late]}
    control: *frozen
    cause:
      kind: size
      text: >-
        The granule cells from 1 to 1.5 mm fire more than those beyond in all three seeds, but the
        test is met in two. The full ring has 33 times the granule cells, and there the claim holds
        (yu2013.full.granule_reach).
  stronger_odor:
    says: Octanal inhibits its surround more than (+)-carvone does
    figure: 3
    <<: *over_cells
    measure: rate
    of: {(+)-carvone: {run: *carvone, <<: [*near, *late]}, octanal: {run: *octanal, <<: [*near, *late]}}
    control: {<<: *frozen, only: [octanal]}
  bursts:
    says: Driven cells come to burst with the sniffs
    figure: 3
    <<: *over_cells
    measure: locking
    of:
      last second: {run: *octanal, <<: *strong, ms: [-1000]}
      first: {run: *octanal, <<: *strong, ms: [0, 1000]}
    control: *frozen
    cause:
      kind: us
      text: >-
        One second holds about six sniffs, too few for this measure: without plasticity it varies
        from 0.07 to 0.22 between seconds, and the first second is among the highest. The effect is
        there over a longer time. In the last 5 s the locking is 0.17, 0.21 and 0.23, against 0.12
        in each seed without plasticity. We looked at that after the verdict, so it does not count.
        On the full ring the claim holds (yu2013.full.bursts).

  no_odor:
    says: Without an odor, no inhibition is learned
    figure: 4A
    measure: weight
    of: {no odor: {run: *clean, half: inhibitory}}
    expect: {test: within, high: 0.001, each: true} # the weights start at 0.00024
    control: {says: With octanal, run: *octanal}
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
          too_large: 4 core-hours, after `olfbulb data fetch`
          vary: # the table's rows, without the empty ones and the two repeats
            odor: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 21, 22, 23,
              24, 25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 37, 38, 39, 40, 41, 42, 43, 44,
              45, 46, 47, 48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 59, 60, 61, 62, 63, 64, 65,
              66, 68, 69, 70, 71, 72]
    expect: {test: correlates, sign: 1, against: the share of strongly driven cells}
    control: *shuffled
  flank_silenced:
    says: Octanal silences the weakly driven cell of glomerulus 84
    figure: 5C
    measure: rate
    of: {glomerulus 84: {run: *octanal, glomerulus: 84, <<: *late}}
    expect: {test: within, high: 0, each: true}
    control: *frozen
    cause:
      kind: seed
      text: >-
        The cell is silent in the last 2 s in two seeds, and fires three spikes in the third.
        Without plasticity it fires at 7 to 15 Hz. So it is strongly inhibited in all three, and the
        claim asks for silence in each.

  connectivity.background:
    says: Background firing falls as the connectivity rises from 2 to 15 %
    figure: 6B
    measure: rate
    of:
      15 %: {run: *at_15, <<: &undriven {level: [0, 0], ms: [-1000]}}
      10 %: {run: *at_10, <<: *undriven}
      5 %: {run: *at_5, <<: *undriven}
      2 %: {run: *at_2, <<: *undriven}
    expect: {test: rises, over: cells}
    control: *unconnected
  connectivity.driven:
    says: Strongly driven cells barely slow, even at 15 %
    figure: 6B
    measure: rate
    of: {15 %: {run: *at_15, <<: [*strong, *late]}, no granule cells: {run: *at_0, <<: [*strong, *late]}}
    expect: {test: ratio, value: 1}
    control: {<<: *mixed, only: [15 %]}
    cause:
      kind: us
      text: >-
        We count spikes, where the paper plots the instantaneous rate, which hides the pauses that
        inhibition makes. The mean of 1 / interval falls only from 51 Hz to 42, a ratio of 0.82
        that would pass. We keep the measure that was fixed before the run.
  connectivity.short_intervals:
    says: Their intervals under 50 ms keep their distribution, at 10 %
    figure: 6C
    measure: intervals
    of:
      first second: {run: *at_10, <<: *strong, between_ms: [0, 50], ms: [0, 1000]}
      last: {run: *at_10, <<: *strong, between_ms: [0, 50], ms: [-1000]}
    expect: {test: distributions, differ: false}
    control: {<<: *mixed, only: [last]}
    cause:
      kind: unknown
      text: >-
        Their mean grows by only 4 %, from 22.2 ms to 23.1, but some 1,500 intervals a second make
        that significant; the paper has p = 0.88. The control, with shuffled cells, shows no
        difference, so it would not have told the two apart. The full ring was not tried.
  connectivity.long_intervals_2:
    says: Their intervals of 50 to 200 ms keep their distribution at 2 %
    figure: 6D
    measure: intervals
    of:
      first second: {run: *at_2, <<: &first {<<: *strong, between_ms: [50, 200], ms: [0, 1000]}}
      last: {run: *at_2, <<: &last {<<: *first, ms: [-1000]}}
    expect: {test: distributions, differ: false}
    control: {says: 15 % connectivity, run: *at_15}
    caveat: >-
      Two changes cancel. Without granule cells these intervals shorten from the first second to the
      last, and against that last second they are longer even at 2 % (p = 0.013).
  connectivity.long_intervals_5:
    says: Their intervals of 50 to 200 ms change at 5 %
    figure: 6D
    measure: intervals
    of:
      first second: {run: *at_5, <<: *first}
      last: {run: *at_5, <<: *last}
    expect: {test: distributions, differ: true}
    control: *unconnected
    cause: &from_rest
      kind: us
      text: >-
        The intervals change as published: their mean grows from about 79 ms to 89 at 5 %, 101 at
        10 % and 103 at 15 %. The claim fails because they also change in its control, the other
        way, to 70 ms, and our test is two-sided. The first second starts from rest and is unlike
        the others: without granule cells the driven cells fire at 38 Hz in it, and at 45 to 54 Hz
        in each later one. Against the control's last second, all three differ (p < 0.0001).
  connectivity.long_intervals_10:
    says: Their intervals of 50 to 200 ms change at 10 %
    figure: 6D
    measure: intervals
    of:
      first second: {run: *at_10, <<: *first}
      last: {run: *at_10, <<: *last}
    expect: {test: distributions, differ: true}
    control: *unconnected
    cause: *from_rest
  connectivity.long_intervals_15:
    says: Their intervals of 50 to 200 ms change at 15 %
    figure: 6D
    measure: intervals
    of:
      first second: {run: *at_15, <<: *first}
      last: {run: *at_15, <<: *last}
    expect: {test: distributions, differ: true}
    control: *unconnected
    cause: *from_rest

  faint_odor:
    says: After learning k3-3, a concentration under 0.4 suppresses the odor's own cells
    figure: 7
    measure: faint_odor_db
    of:
      learned:
        level: [0.85, 1.25] # levels 3 and 4, at the last concentration
        run: &faint
          experiment: yu2013/distributed-odor
          after: *k33
          seeds: 3
          set:
            plasticity: false
            phases: &faint_steps
              - {duration: 5000, concentration: 0}
              - {duration: 5000, concentration: 0.1}
              - {duration: 5000, concentration: 0.2}
              - {duration: 5000, concentration: 0.3}
    expect: {test: within, high: 0, each: true}
    control:
      says: No granule cells
      run: {experiment: yu2013/concentration-control, seeds: 3, set: {phases: *faint_steps}}
    cause:
      kind: us
      text: >-
        The paper does not define its ratio. Ours compares the odor's cells with themselves without
        the odor, and they speed up: from 1.5 or 1.7 Hz to between 2.3 and 2.9. The paper's text
        compares them with their undriven neighbours, at 3.5 Hz. Measured so, after we saw this
        verdict, the sign is the paper's in all three seeds (−0.8 to −1.8 dB, and +1.9 to +2.3
        without granule cells), but far from its −13.1 dB. On the small ring it is learned
        inhibition, driven by the background, that holds them down, and the faint odor adds little
        to it.

  timing_by_level:
    says: Spike times within a sniff differ between strongly and weakly driven cells
    figure: 8C
    measure: times_in_sniff
    of: {level 4: {run: *k33, level: [4, 4]}, level 1: {run: *k33, level: [1, 1]}}
    expect: {test: distributions, differ: true}
    control: *mixed
  timing_by_odor:
    says: Spike times within a sniff differ between an odor and none
    figure: 8B
    measure: times_in_sniff
    of: {k3-3: {run: *k33, level: [1, 4]}, no odor: {run: *clean}}
    expect: {test: distributions, differ: true}
    control: {says: No odor, run: *clean}

  clusters:
    says: The inhibitory weights form clusters
    figure: 9
    <<: &clustered
      measure: clustered_on_ring
      expect: {test: within, low: 1, each: true}
      control: *shuffled
    of: {k3-3: {run: *k33}}
  cluster_under_driven:
    says: The strongest cluster lies under the driven cells
    figure: 9
    <<: &under
      measure: strongest_cluster_offset
      expect: {test: within, high: 100, each: true}
      control: *shuffled
    of: {k3-3: {run: *k33}}
    cause:
      kind: size
      text: >-
        The strongest bin is under a strongly driven soma in two seeds, and 150 µm from one in the
        third. On the small ring a bin of 50 µm holds three granule cells, and there about 20
        synapses of driven cells, so a few synapses decide which is strongest: in that seed, a bin
        1.1 mm from any driven cell is all but as strong. On the full ring the claim holds
        (yu2013.full.cluster_under_driven).

  robust.step:
    says: A step of 0.01 ms leaves the distribution of the weights unchanged
    figure: S2
    <<: &unchanged
      measure: weight
      expect: {test: distributions, differ: false}
      control: {says: No odor, run: {<<: *clean, seeds: 1}, only: [changed]}
    of:
      usual: &usual {run: {<<: *k33, seeds: 1}, half: inhibitory}
      changed: {run: {experiment: yu2013/finer-step}, half: inhibitory}
  robust.segments:
    says: Segments of 5 µm leave the distribution of the weights unchanged
    figure: S2
    <<: *unchanged
    of: {usual: *usual, changed: {run: {experiment: yu2013/finer-segments}, half: inhibitory}}
    cause:
      kind: us
      text: >-
        We compare the cells' mean weights, where the paper compares the distribution of the
        weights. Over single synapses there is no difference (p = 0.82), but that test also tells
        two of our seeds apart, as a granule cell's synapses rise together. The shift is small: 110
        of 14,170 synapses end above 0.5, against 124 to 151 in three seeds with the usual segments,
        and the strongest cells fire at 36 Hz, against 38 to 39. One run cannot tell the segments
        from chance.
  robust.seed:
    says: Another seed leaves the distribution of the weights unchanged
    figure: S2
    <<: *unchanged
    of:
      usual: *usual
      changed: {run: {experiment: yu2013/distributed-odor, vary: {seed: [2]}}, half: inhibitory}

  full.surround:
    says: On the full ring, inhibition reaches the undriven cells from 1 to 1.5 mm away
    figure: 3
    <<: *over_cells
    measure: rate
    of:
      beyond: {run: *full_octanal, <<: [*far, *late]}
      1 to 1.5 mm: {run: *full_octanal, <<: [*edge, *late]}
    control: *mixed
  full.granule_reach:
    says: On the full ring, granule cells fire up to 1.5 mm from the driven cells
    figure: 3
    <<: *over_cells
    measure: rate
    of:
      1 to 1.5 mm: {run: *full_octanal, <<: [*granule_edge, *late]}
      beyond: {run: *full_octanal, <<: [*granule_far, *late]}
    control: *mixed
  full.bursts:
    says: On the full ring, driven cells come to burst with the sniffs
    figure: 3
    <<: *over_cells
    measure: locking
    of:
      last second: {run: *full_octanal, <<: *strong, ms: [-1000]}
      first: {run: *full_octanal, <<: *strong, ms: [0, 1000]}
    control: {says: The small ring without plasticity, run: {<<: *octanal, set: {duration: 10000, plasticity: false}}}
  full.strongest_on_driven:
    says: On the full ring, inhibition is strongest on the driven cells
    figure: 4
    <<: *over_cells
    measure: weight
    of:
      driven: {run: *full_octanal, half: inhibitory, <<: *strong}
      surround: {run: *full_octanal, half: inhibitory, <<: *near}
    control: *shuffled
  full.clusters:
    says: On the full ring, the inhibitory weights form clusters
    figure: 9
    <<: *clustered
    of: {k3-3: {run: *full_k33}}
  full.cluster_under_driven:
    says: On the full ring, the strongest cluster lies under the driven cells
    figure: 9
    <<: *under
    of: {k3-3: {run: *full_k33}}

  # The authors' cells and synapses, wired as the small ring, from 3 to 5 s of octanal.
  release.near:
    says: Undriven cells near the odor fire as in the authors' model
    <<: *release
    measure: rate_around
    of: {octanal: {run: *octanal, um: [0, 1500], centre_um: 4550, ms: [3000, 5000]}}
    expect: {test: within, low: 0, high: 1.6}
    control: *frozen
  release.far:
    says: Undriven cells far from the odor fire as in the authors' model
    <<: *release
    measure: rate_around
    of: {octanal: {run: *octanal, um: [2000, 2500], centre_um: 4550, ms: [3000, 5000]}}
    expect: {test: within, low: 2.7, high: 4.5}
    control: *mixed
  release.driven:
    says: Cells at level 4 fire as in the authors' model
    <<: *release
    measure: rate
    of: {octanal: {run: *octanal, level: [4, 4], ms: [3000, 5000]}}
    expect: {test: within, low: 28, high: 52}
    control: *mixed
  release.granule:
    says: Granule cells fire as in the authors' model
    <<: *release
    measure: rate
    of: {octanal: {run: *octanal, population: granule, ms: [3000, 5000]}}
    expect: {test: within, low: 6, high: 11}
    control: *frozen
  release.excitatory:
    says: The mean excitatory weight is that of the authors' model
    <<: *release
    measure: weight
    of: {octanal: {run: *octanal, half: excitatory, at_ms: 5000}}
    expect: {test: within, low: 0.1, high: 0.13}
    control: *frozen
  release.inhibitory:
    says: The mean inhibitory weight is that of the authors' model
    <<: *release
    measure: weight
    of: {octanal: {run: *octanal, half: inhibitory, at_ms: 5000}}
    expect: {test: within, low: 0.013, high: 0.023}
    control: *frozen
