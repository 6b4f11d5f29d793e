# Claims about columns. docs/validation.md explains the keys.
title: "Migliore et al. 2007: columns"
about: One or two mitral cells learn with 50 granule cells on a line.
defaults: {model: migliore2007, source: Migliore et al. 2007}
topics:
  a column at a driven soma: [column, far_synapses, propagation]
  its narrowing by inhibition: [narrower]
  columns from random starts and input:
    [initial_weights, initial_weights_0_to_1, sniff_intervals, sniff_rates, odor_strengths]
  two columns that merge when near: [apart_500, apart_300, apart_100]
  columns with fast sniffing only:
    [fast_sniffing, slow_sniffing, fast_sniffing_0_to_10_ns, slow_sniffing_0_to_10_ns]
  the release's results: [release.]

shared:
  # This one has no randomness, so every seed gives the same run.
  - &column {experiment: migliore2007/column}
  - &five [31, 32, 33, 34, 35] # no one had seen them when the tests were revised
  - &shuffled {says: Shuffled weights, shuffle: weights}
  - &frozen {says: No plasticity, set: {plasticity: false}}
  - &uninhibited {says: No inhibition, set: {synMechParams.inhibitory.peak_ns: 0}}
  - &averaged >-
    It judges the mean of five runs and not each, as the paper's captions do. The values shown are
    the single runs'.
  - &is_column
    {measure: pattern, expect: {test: mean_is_column}, control: *shuffled, revised: *averaged}
  - &two
    measure: columns
    expect: {test: mean_has_columns, count: 2}
    control: *shuffled
    revised: *averaged
  - &no_column
    <<: *two
    expect: {test: mean_has_columns, count: 0}
    control: {says: Sniffing at 6 to 10 Hz, set: {stimSourceParams.sniffs.rate_hz: [6, 10]}}
  # Figure 4c has "randomly varying odor strengths". Figure 4b has 6 to 10 nS, and the Methods this.
  - &from_0_to_10_ns {stimSourceParams.sniffs: {peak_ns: 5, spread: 1}}
  - &release {evidence: release, source: ModelDB 114665}

claims:
  column:
    says: Inhibition is potentiated within about 100 µm of the driven soma
    figure: 2 and 5
    tier: quick
    key_figure: true
    measure: pattern
    of: {column: {run: *column, name: cluster}}
    expect: {test: within, low: 1, each: true}
    control: *shuffled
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
  far_intervals:
    says: What the spikes that still get far out teach the synapses there
    figure: 2
    measure: far_intervals
    of: &towards_2014
      as published: {run: *column, ms: [-5000]}
      with the sniffs of 2014:
        run: {<<: *column, seeds: [11, 12, 13]}
        set: {stimSourceParams.sniffs: {interval_ms: null, rate_hz: [2, 10]}}
        ms: [-5000]
      with the GABA of 2014:
        run: *column
        set: {synMechParams.inhibitory: {peak_ns: 10, tau2: 100}}
        ms: [-5000]
      with GABA that only decays as in 2014:
        run: *column
        set: {synMechParams.inhibitory.tau2: 100}
        ms: [-5000]
  far_excitation:
    says: Whether excitation weakens far out, and still does with one value of the model of 2014
    figure: 2
    measure: far_excitation
    of: *towards_2014

  narrower:
    says: Stronger inhibition makes a narrower column
    figure: 3a
    measure: column_width
    of: # about two to five synapses of 0.6 nS, as the paper's text has it
      3 nS: {run: &strength {experiment: migliore2007/inhibition-strength, seeds: [11, 12, 13, 14, 15]}}
      2 nS: {run: {<<: *strength, set: {synMechParams.inhibitory.peak_ns: 2}}}
      1 nS: {run: {<<: *strength, set: {synMechParams.inhibitory.peak_ns: 1}}}
    expect: {test: rises}
    control: *shuffled
    revised: The test is exact, as the first needed large samples.
  initial_weights:
    says: The column forms from random initial states, over the release's range of 0 to 25
    figure: 3b
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/initial-states, seeds: *five}, name: cluster}}
    revised: >-
      It draws the state from 0 to 25, as the release does; the paper gives no range, and our first
      choice is migliore2007.initial_weights_0_to_1. It judges the mean of five runs and not each,
      as the paper does.
  initial_weights_0_to_1:
    says: The column forms from random initial weights, over the widest range of 0 to 1
    figure: 3b
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/initial-weights, seeds: *five}, name: cluster}}
    cause:
      kind: open
      brief: far synapses that no spike reaches keep their random weights
      text: >-
        The weights near the soma become full. But then no spike gets far out, so the synapses there
        keep their random initial weights (r = 0.89 or more), and the contrast stays under 3.
  sniff_intervals:
    says: The column forms with random sniffs, 100 to 250 ms apart as in the later releases
    figure: 3c
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/sniff-intervals, seeds: *five}, name: cluster}}
    caveat: >-
      A single run may have none: in two of five other seeds, the far synapses had not yet weakened
      at 20 s. Once the column stops the spikes, their spines seldom fire.
  sniff_rates:
    says: The column forms with random sniffs, at rates from 2 to 10 Hz
    figure: 3c
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/sniff-rate, seeds: *five}, name: cluster}}
    cause:
      kind: open
      brief: at rates of 2 to 10 Hz, far spines fire too rarely to weaken
      text: >-
        The weights near the soma become full, but beyond 300 µm they stay at about 0.5, where
        the spines fire under 2 Hz: too rarely to weaken. The paper's text does not give the
        figure's ranges.
  odor_strengths:
    says: The column forms with random odor strengths
    figure: 3d
    <<: *is_column
    of: {column: {run: {experiment: migliore2007/odor-strength, seeds: *five}, name: cluster}}

  apart_500:
    says: Two cells 500 µm apart make two columns
    figure: 4b
    <<: *two
    of: {490 µm: {run: {experiment: migliore2007/two-columns, seeds: *five}}}
  apart_300:
    says: Two cells 300 µm apart make two columns
    figure: 4b
    <<: *two
    of: {300 µm: {run: {experiment: migliore2007/near-columns, seeds: *five}}}
  apart_100:
    says: Two cells 100 µm apart make one column
    figure: 4b
    <<: *two
    of: {100 µm: {run: {experiment: migliore2007/merged-columns, seeds: *five}}}
    expect: {test: mean_has_columns, count: 1}
  fast_sniffing:
    says: With sniffs of 6 to 10 nS, sniffing at 6 to 10 Hz makes columns
    figure: 4c
    <<: *two
    of: {6 to 10 Hz: {run: &fast {experiment: migliore2007/fast-sniffing, seeds: *five}}}
    cause:
      kind: open
      brief: fast, strong sniffs hold the shared spines above their threshold
      text: >-
        We get the reverse of the figure. Both mitral cells fire at 65 Hz onto the spine that they
        share, which then stays above −20 mV. So it crosses the −40 mV of a spike 3 to 7 times in 30
        s, and no inhibition is learned. The reference form does the same in the first 2 s. The
        shared spine is as in the release, where only one cell is driven.
  slow_sniffing:
    says: With sniffs of 6 to 10 nS, sniffing at 2 to 6 Hz makes no column
    figure: 4c
    <<: *no_column
    of: {2 to 6 Hz: {run: &slow {experiment: migliore2007/slow-sniffing, seeds: *five}}}
    cause:
      kind: open
      brief: &bursts a strong sniff potentiates, however seldom it comes
      text: >-
        Two columns form in every seed. The rule sees only the intervals between spikes, and a sniff
        of 6 to 10 nS gives a burst that potentiates, however seldom it comes. The paper gives these
        strengths for Figure 4b only.
  fast_sniffing_0_to_10_ns:
    says: With sniffs of 0 to 10 nS, sniffing at 6 to 10 Hz makes columns
    figure: 4c
    <<: *two
    of: {6 to 10 Hz: {run: {<<: *fast, set: *from_0_to_10_ns}}}
  slow_sniffing_0_to_10_ns:
    says: With sniffs of 0 to 10 nS, sniffing at 2 to 6 Hz makes no column
    figure: 4c
    <<: *no_column
    of: {2 to 6 Hz: {run: {<<: *slow, set: *from_0_to_10_ns}}}
    cause:
      kind: open
      brief: *bursts
      text: >-
        Slow sniffs teach less than fast ones, but not nothing. Their bursts give 1.1 to 1.8 intervals
        that potentiate for each that depresses, and columns form in the three seeds with the most.
        With sniffs of 0 to 6 nS, which seldom give a burst, two seeds learn nothing. But fast sniffs
        then make one column at most. The paper does not give the figure's strengths.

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
