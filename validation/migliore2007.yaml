# Claims about columns. docs/validation.md explains the keys.
title: "Migliore et al. 2007: columns"
defaults: {model: migliore2007, source: Migliore et al. 2007}

shared:
  # This one has no randomness, so every seed gives the same run.
  - &column {experiment: migliore2007/column}
  - &shuffled {says: Shuffled weights, shuffle: weights}
  - &frozen {says: No plasticity, set: {plasticity: false}}
  - &uninhibited {says: No inhibition, set: {synMechParams.inhibitory.peak_ns: 0}}
  - &is_column {measure: pattern, expect: {test: within, low: 1, each: true}, control: *shuffled}
  - &release {evidence: release, source: ModelDB 114665}

claims:
  column:
    says: Inhibition is potentiated within about 100 µm of the driven soma
    figure: 2 and 5
    tier: quick
    <<: *is_column
    of: {column: {run: *column, name: cluster}}
  far_synapses:
    says: Farther out, inhibition rises and then falls away
    figure: 2 and 5
    measure: far_weight_kept
    of: {beyond 300 µm: {run: *column, beyond_um: 300}}
    expect: {test: within, high: 0.5}
    control: *frozen
  propagation:
    says: After learning, most spikes fail to reach 350 µm
    figure: 2
    measure: propagated
    of: {last 5 s: {run: *column, to_um: 350, ms: [-5000], share: true}}
    expect: {test: within, high: 0.5}
    control: *uninhibited

  narrower:
    says: Stronger inhibition makes a narrower column
    figure: 3a
    measure: column_width
    of: # about two to five synapses of 0.6 nS, as the paper's text has it
      3 nS: {run: &strength {experiment: migliore2007/inhibition-strength, seeds: 5}}
      2 nS: {run: {<<: *strength, set: {synMechParams.inhibitory.peak_ns: 2}}}
      1 nS: {run: {<<: *strength, set: {synMechParams.inhibitory.peak_ns: 1}}}
    expect: {test: rises}
    control: *shuffled
  initial_weights:
    says: The column forms from random initial weights
    cause:
      kind: us
      text: >-
        The weights near the soma become full. But then no spike gets far out, so the synapses there
        keep their random initial weights (r = 0.93 or more), and the contrast stays under 3. We
        start from the widest range, 0 to 1, as the paper's text does not give the figure's ranges.
    figure: 3b
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/initial-weights, seeds: 5}, name: cluster}}
  sniff_rates:
    says: The column forms with random sniff rates
    cause:
      kind: unknown
      text: >-
        The weights near the soma become full, but beyond 300 µm they stay at 0.36 to 0.58, where
        the spines fire under 2 Hz: too rarely to weaken. We use 2 to 10 Hz, as the paper's text
        does not give the figure's ranges, and have no run of the authors' code to compare with.
    figure: 3c
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/sniff-rate, seeds: 5}, name: cluster}}
  odor_strengths:
    says: The column forms with random odor strengths
    figure: 3d
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/odor-strength, seeds: 5}, name: cluster}}

  apart_500:
    says: Two cells 500 µm apart make two columns
    figure: 4b
    <<: &two {measure: columns, expect: {test: within, low: 2, each: true}, control: *shuffled}
    of: {490 µm: {run: {experiment: migliore2007/two-columns, seeds: 5}}}
  apart_300:
    says: Two cells 300 µm apart make two columns
    figure: 4b
    <<: *two
    of: {300 µm: {run: {experiment: migliore2007/near-columns, seeds: 5}}}
  apart_100:
    says: Two cells 100 µm apart make one column
    figure: 4b
    <<: *two
    of: {100 µm: {run: {experiment: migliore2007/merged-columns, seeds: 5}}}
    expect: {test: within, low: 1, high: 1, each: true}
  fast_sniffing:
    says: Sniffing at 6 to 10 Hz makes columns
    cause:
      kind: open
      text: >-
        We get the reverse of the figure. Both mitral cells fire at 65 Hz onto the spine that they
        share, which then stays above −20 mV. So it crosses the −40 mV of a spike 3 to 7 times in 30
        s, and no inhibition is learned. The reference form does the same in the first 2 s. The
        shared spine is as in the release, where only one cell is driven.
    figure: 4c
    <<: *two
    of: {6 to 10 Hz: {run: &fast {experiment: migliore2007/fast-sniffing, seeds: 5}}}
  slow_sniffing:
    says: Sniffing at 2 to 6 Hz makes no column
    cause:
      kind: open
      text: >-
        Two columns form in every seed. The rule sees only the intervals between spikes, and a sniff
        of 6 to 10 nS gives a burst that potentiates, however seldom it comes. The paper does not
        give this figure's odor strengths; we take those of Figure 4b.
    figure: 4c
    measure: columns
    of: {2 to 6 Hz: {run: {experiment: migliore2007/slow-sniffing, seeds: 5}}}
    expect: {test: within, high: 0, each: true}
    control: {says: Sniffing at 6 to 10 Hz, run: *fast}

  # The authors' release, run with a fixed step of 0.025 ms.
  release.near:
    says: Up to 25 µm, the weights end as high as in the authors' run
    <<: *release
    tier: quick
    measure: weight_between
    of: {least: {run: *column, um: [0, 25], extreme: min}}
    expect: {test: within, low: 0.9}
    control: *shuffled
  release.far:
    says: From 130 µm, the weights end as low as in the authors' run
    <<: *release
    tier: quick
    measure: weight_between
    of: {greatest: {run: *column, um: [130, 500], extreme: max}}
    expect: {test: within, high: 0.05}
    control: *shuffled
  release.spikes:
    says: The soma fires as often as in the authors' run
    <<: *release
    measure: spike_count
    of: {soma: {run: *column, cell: 0}}
    expect: {test: about, value: 344, share: 0.1}
    control: *uninhibited
  release.propagation:
    says: As many spikes reach 330 µm as in the authors' run
    <<: *release
    measure: propagated
    of: {330 µm: {run: *column, to_um: 330}}
    expect: {test: about, value: 99, share: 0.1}
    control: *uninhibited
