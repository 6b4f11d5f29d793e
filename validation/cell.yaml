# Claims about single cells. docs/validation.md explains the keys.
title: "Cells"
about: A mitral or a granule cell of the papers is probed alone.
defaults: {model: yu2013, tier: quick}
topics:
  stated resistances: [resistance_2013, resistance_2012, resistance_granule, resistance_2014]
  the answer to a sniff: [spikes_per_sniff_2007, spikes_per_sniff_2013, latency, peak_rate]
  signals in the dendrites: [spike_in_tuft, spike_at_tips, dendritic_initiation, distal_inhibition]
  granule firing: [granule_latency, granule_peak_rate, granule_saturation]
  the release's results: [release.]
  mice's spike shapes:
    - mice.mitral.spike_height
    - mice.mitral.spike_width
    - mice.granule.spike_height
    - mice.granule.spike_width
  mice's other properties: [mice.]

shared:
  - &unwired {popParams.granule: null, connParams.reciprocal: null}
  - &probe
    <<: *unwired
    odor: none
    duration: 200
    stimSourceParams.probe: {type: IClamp, del: 100, dur: 100, amp: -0.01}
    stimTargetParams.probe: {source: probe, conds: {pop: mitral}}
  - &probed
    onset_ms: 100
    amp_na: -0.01
    run:
      experiment: migliore2014/glomerulus
      set: {<<: *probe, bulb.glomeruli.count: 4}
      recorded_cells: 20
  - &saturation {experiment: migliore2014/granule-saturation, seeds: [11]}

claims:
  resistance_2013:
    says: The mitral cell of 2013 has an input resistance of about 100 MΩ
    cause:
      kind: paper
      brief: the authors' own cell of 2013 has 57 MΩ, and not 100
      text: >-
        The authors' released cell has 56.6 MΩ, and ours agrees with it within 1 %.
    source: Yu et al. 2013, Methods
    measure: input_resistance
    of: &mitral {mitral: {cell: mitral}}
    expect: {test: about, value: 100}
  resistance_2012:
    says: The mitral cell of 2012 has an input resistance of about 70 MΩ
    source: McTavish et al. 2012, Methods
    model: mctavish2012
    measure: input_resistance
    of: *mitral
    expect: {test: about, value: 70}
  resistance_granule:
    says: The granule cell has an input resistance of about 1 GΩ
    source: McTavish et al. 2012, Methods
    measure: input_resistance
    of: &granule {granule: {cell: granule}}
    expect: {test: about, value: 1000}
  resistance_2014:
    says: Grown mitral cells most often have an input resistance of about 20 MΩ
    source: Migliore et al. 2014, Figure 5A
    model: migliore2014
    tier: full
    measure: resistances
    of:
      mode:
        <<: *probed
        run:
          experiment: migliore2014/glomerulus
          set: {<<: *probe, bulb.glomeruli.count: 127}
          seeds: [11]
          recorded_cells: 635
          size: {compartments: 380000, synapses: 0}
        statistic: mode
    revised: It takes the paper's 635 cells, as the mode of 20 is a tie between two bins.
    expect: {test: about, value: 20}

  spikes_per_sniff_2007:
    says: One sniff of 10 nS gives the mitral cell of 2007 six spikes
    source: Migliore et al. 2007, Methods
    model: migliore2007
    <<: &six
      measure: sniff_count
      of: {mitral: {total_ns: 10}}
      expect: {test: within, low: 6, high: 6}
  spikes_per_sniff_2013:
    says: One sniff of 10 nS gives the mitral cell of 2013 six spikes
    source: Yu et al. 2013, Methods
    <<: *six

  latency:
    says: A grown cell's first spike comes earlier with a stronger sniff
    source: Migliore et al. 2014, Figure 5A
    model: migliore2014
    measure: sniff_latencies
    of: &strengths {mitral: {totals_ns: [20, 30, 40, 60]}}
    expect: {test: steadily, rises: false}
  peak_rate:
    says: A grown cell's peak rate rises with a stronger sniff
    source: Migliore et al. 2014, Figure 5A
    model: migliore2014
    measure: sniff_peak_rates
    of: *strengths
    expect: {test: steadily, rises: true}

  spike_in_tuft:
    says: Spikes reach the tuft at full height
    source: Yu et al. 2013, Methods
    measure: height_at
    of: {tuft: {site: tuft, total_ns: 10}, soma: {site: soma, total_ns: 10}}
    expect: {test: ratio, value: 1}
  spike_at_tips:
    says: Every spike travels to the tips of the lateral dendrites
    source: Yu et al. 2013, Methods
    measure: reaching
    of: {tip: {site: lateral_tip, total_ns: 10}}
    expect: {test: within, low: 1, high: 1}
  dendritic_initiation:
    says: A strong sniff can start a spike in the tuft or the apical dendrite
    source: Yu et al. 2013, Methods
    measure: dendritic_lead
    of: {mitral: {totals_ns: [6, 8, 10]}}
    expect: {test: within, low: 0.01} # one step at least

  distal_inhibition:
    says: An IPSP at the soma shrinks as its synapse moves from 10 to 500 to 1000 µm
    source: McTavish et al. 2012, Figure 4A
    model: mctavish2012
    measure: somatic_ipsp
    of:
      10 µm: {run: &ipsps {experiment: mctavish2012/distal-inhibition}, cell: 0}
      500 µm: {run: *ipsps, cell: 1}
      1000 µm: {run: *ipsps, cell: 2}
    expect: {test: greater, over: values}

  granule_latency:
    says: Dendritic K-A changes the latency of a granule cell's first spike
    source: Yu et al. 2013, Methods
    measure: step_latency
    of:
      with K-A: {cell: granule, amp_na: 0.04}
      without:
        {cell: granule, amp_na: 0.04, set: {cellParams.granule.secs.*_dendrite.mechs.ka.gbar: 0}}
    expect: {test: apart, by: 1}

  granule_peak_rate:
    says: With 50 inputs of rising weight, a granule cell's peak rate rises
    source: Migliore et al. 2014, Figure 5B
    model: migliore2014
    tier: full
    measure: peak_rate
    of: &weights
      "0.05":
        population: granule
        run: {<<: *saturation, set: {connParams.reciprocal.excitatory.initial_weight: 0.05}}
      "0.1":
        population: granule
        run: {<<: *saturation, set: {connParams.reciprocal.excitatory.initial_weight: 0.1}}
      "0.2":
        population: granule
        run: {<<: *saturation, set: {connParams.reciprocal.excitatory.initial_weight: 0.2}}
      "0.5":
        population: granule
        run: {<<: *saturation, set: {connParams.reciprocal.excitatory.initial_weight: 0.5}}
      "1":
        population: granule
        run: {<<: *saturation, set: {connParams.reciprocal.excitatory.initial_weight: 1}}
    expect: {test: rises, over: cells}
    revised: >-
      It is a permutation test in which no step may clearly go the wrong way, as the first test was
      approximate.
  granule_saturation:
    says: With 50 inputs of rising weight, a granule cell's mean rate levels off
    source: Migliore et al. 2014, Figure 5B
    model: migliore2014
    tier: full
    measure: rate
    of: *weights
    expect: {test: levels_off}
    revised: >-
      The rate may not fall back, as the first criterion also passed one that rises and then
      collapses.

  # The authors' released cells, run on NEURON 9.0.2 with a step of 0.025 ms.
  release.mitral_2007.resistance:
    says: The mitral cell of 2007 has the input resistance of the authors' code
    <<: &mitral_2007 {model: migliore2007, evidence: release, source: ModelDB 114665}
    measure: input_resistance
    of: *mitral
    expect: {test: about, value: 63.93, share: 0.01}
  release.mitral_2007.steps:
    says: The mitral cell of 2007 fires to current steps as the authors' does
    <<: *mitral_2007
    measure: step_spikes
    of: {mitral: {cell: mitral, amps_na: [0.2, 0.4]}}
    expect:
      test: series
      by: 1
      values: [13.725, 45.55, 78.975, 113.025, 147.3, 181.625, 215.95, 250.3, 284.65, 319.0, 353.35,
        387.7, 422.05, 456.4, 490.75, 4.425, 19.675, 35.2, 50.95, 66.8, 82.75, 98.75, 114.775,
        130.8, 146.85, 162.9, 178.95, 195.0, 211.05, 227.1, 243.15, 259.2, 275.275, 291.325,
        307.375, 323.425, 339.475, 355.525, 371.575, 387.65, 403.7, 419.75, 435.8, 451.85, 467.9,
        483.95]
  release.mitral_2007.sniffs:
    says: The mitral cell of 2007 fires to a sniff as the authors' does
    <<: *mitral_2007
    measure: sniff_spikes
    of: {mitral: {totals_ns: [6, 8, 10]}}
    expect:
      test: series
      by: 1
      values: [49.4, 122.875, 34.625, 64.5, 102.325, 174.75, 27.225, 49.475, 72.575, 99.1, 133.2,
        189.45]
  release.mitral_2012.resistance:
    says: The mitral cell of 2012 has the input resistance of the authors' code
    <<: &mitral_2012 {model: mctavish2012, evidence: release, source: ModelDB 144054}
    measure: input_resistance
    of: *mitral
    expect: {test: about, value: 56.65, share: 0.01}
  release.mitral_2012.steps:
    says: The mitral cell of 2012 fires to current steps as the authors' does
    <<: *mitral_2012
    measure: step_spikes
    of: {mitral: {cell: mitral, amps_na: [0.2, 0.4]}}
    expect:
      test: series
      by: 1
      values: [16.4, 54.7, 95.125, 136.175, 177.375, 218.6, 259.85, 301.1, 342.35, 383.6, 424.85, 466.1,
        4.525, 20.675, 37.2, 53.95, 70.85, 87.85, 104.9, 121.975, 139.075, 156.175, 173.3, 190.4,
        207.5, 224.625, 241.725, 258.85, 275.95, 293.075, 310.175, 327.3, 344.4, 361.525, 378.625,
        395.75, 412.85, 429.975, 447.075, 464.2, 481.325, 498.425]
  release.mitral_2012.sniffs:
    says: The mitral cell of 2012 fires to a sniff as the authors' does
    <<: *mitral_2012
    measure: sniff_spikes
    of: {mitral: {totals_ns: [6, 8, 10]}}
    expect:
      test: series
      by: 1
      values: [43.55, 95.45, 32.175, 62.475, 96.875, 148.075, 26.7, 49.875, 73.225, 99.75, 132.6,
        178.725]
  release.mitral_2013.resistance:
    says: The mitral cell of 2013 has the input resistance of the authors' code
    <<: &mitral_2013 {model: yu2013, evidence: release, source: ModelDB 144570}
    measure: input_resistance
    of: *mitral
    expect: {test: about, value: 56.6, share: 0.01}
  release.mitral_2013.steps:
    says: The mitral cell of 2013 fires to current steps as the authors' does
    <<: *mitral_2013
    measure: step_spikes
    of: {mitral: {cell: mitral, amps_na: [0.2, 0.4]}}
    expect:
      test: series
      by: 1
      values: [14.775, 50.975, 89.35, 128.4, 167.65, 206.925, 246.225, 285.525, 324.825, 364.125,
        403.425, 442.7, 482.0, 4.4, 19.55, 34.975, 50.625, 66.425, 82.3, 98.225, 114.175, 130.15,
        146.125, 162.1, 178.1, 194.1, 210.075, 226.075, 242.075, 258.05, 274.05, 290.05, 306.025,
        322.025, 338.025, 354.0, 370.0, 386.0, 402.0, 417.975, 433.975, 449.975, 465.95, 481.95,
        497.95]
  release.mitral_2013.sniffs:
    says: The mitral cell of 2013 fires to a sniff as the authors' does
    <<: *mitral_2013
    measure: sniff_spikes
    of: {mitral: {totals_ns: [6, 8, 10]}}
    expect:
      test: series
      by: 1
      values: [55.15, 35.1, 64.975, 104.125, 27.375, 49.4, 72.225, 98.525, 132.825, 225.8]
  release.granule_2013.resistance:
    says: The granule cell of 2013 has the input resistance of the authors' code
    <<: &granule_2013 {model: yu2013, evidence: release, source: ModelDB 144570}
    measure: input_resistance
    of: *granule
    expect: {test: about, value: 1113.33, share: 0.01}
  release.granule_2013.steps:
    says: The granule cell of 2013 fires to current steps as the authors' does
    <<: *granule_2013
    measure: step_spikes
    of: {granule: {cell: granule, amps_na: [0.02, 0.04]}}
    expect:
      test: series
      by: 1
      values: [16.175, 92.15, 176.875, 261.675, 346.45, 431.225]
  release.grown.resistance:
    says: Grown cells have the input resistance of the authors' synthetic ones
    <<: &grown {model: migliore2014, evidence: release, source: ModelDB 151681}
    measure: resistances
    of: {mean: {<<: *probed, statistic: mean}}
    expect: {test: within, low: 14.9, high: 20.6}
  release.grown.latency_4_ns:
    says: At 4 nS a tuft branch, grown cells first fire when the authors' do
    <<: *grown
    measure: first_spikes
    of:
      mean:
        run:
          experiment: migliore2014/glomerulus
          set: &sniffed
            <<: *unwired
            bulb.glomeruli.count: 4
            odors.strong: [1, 1, 1, 1]
            duration: 80
            stimSourceParams.sniffs: {peak_ns: 4, spread: 0}
    expect: {test: within, low: 13, high: 24}
  release.grown.latency_6_ns:
    says: At 6 nS a tuft branch, grown cells first fire when the authors' do
    <<: *grown
    measure: first_spikes
    of:
      mean:
        run:
          experiment: migliore2014/glomerulus
          set: {<<: *sniffed, stimSourceParams.sniffs: {peak_ns: 6, spread: 0}}
    expect: {test: within, low: 9, high: 14}

  # Mice, as Birgiolas tabulated them (github.com/JustasB/OlfactoryBulb). Conditions differ between
  # the studies, so none is pooled.
  mice.mitral.resistance.burton:
    says: The canonical mitral cell has a mouse's input resistance
    source: Burton and Urban 2014
    evidence: animals
    measure: input_resistance
    of: *mitral
    expect: {test: measured, mean: 94.3, sd: 40.5, n: 35}
  mice.mitral.resistance.yu:
    says: The canonical mitral cell has a mouse's input resistance
    source: Yu et al. 2015
    evidence: animals
    measure: input_resistance
    of: *mitral
    expect: {test: measured, mean: 128.2, sd: 53.4, n: 48}
  mice.mitral.resistance.abraham:
    says: The canonical mitral cell has a mouse's input resistance
    source: Abraham et al. 2010
    evidence: animals
    measure: input_resistance
    of: *mitral
    expect: {test: measured, mean: 59, sd: 30, n: 29}
  mice.mitral.resistance.christie:
    says: The canonical mitral cell has a mouse's input resistance
    source: Christie et al. 2005
    evidence: animals
    measure: input_resistance
    of: *mitral
    expect: {test: measured, mean: 68, sd: 21.9, n: 30}
  mice.mitral.resistance.hovis:
    says: The canonical mitral cell has a mouse's input resistance
    cause:
      kind: model
      brief: the studies of input resistance disagree, from 19 to 128 MΩ
      text: >-
        The five studies span 19 to 128 MΩ. The cell, which matches the authors' code, agrees with
        the other four.
    source: Hovis et al. 2010
    evidence: animals
    measure: input_resistance
    of: *mitral
    expect: {test: measured, mean: 19, sd: 7, n: 5}
  mice.grown.resistance.burton:
    says: Grown mitral cells have a mouse's input resistance
    source: Burton and Urban 2014
    evidence: animals
    model: migliore2014
    measure: resistances
    of: {mean: {<<: *probed, statistic: mean}}
    expect: {test: measured, mean: 94.3, sd: 40.5, n: 35}
  mice.grown.resistance.yu:
    says: Grown mitral cells have a mouse's input resistance
    cause:
      kind: model
      brief: the studies of input resistance disagree, from 19 to 128 MΩ
      text: >-
        The paper aims at the 20 MΩ of Hovis et al. 2010, the lowest of the five studies.
    source: Yu et al. 2015
    evidence: animals
    model: migliore2014
    measure: resistances
    of: {mean: {<<: *probed, statistic: mean}}
    expect: {test: measured, mean: 128.2, sd: 53.4, n: 48}
  mice.grown.resistance.abraham:
    says: Grown mitral cells have a mouse's input resistance
    source: Abraham et al. 2010
    evidence: animals
    model: migliore2014
    measure: resistances
    of: {mean: {<<: *probed, statistic: mean}}
    expect: {test: measured, mean: 59, sd: 30, n: 29}
  mice.grown.resistance.christie:
    says: Grown mitral cells have a mouse's input resistance
    cause:
      kind: model
      brief: the studies of input resistance disagree, from 19 to 128 MΩ
      text: >-
        The paper aims at the 20 MΩ of Hovis et al. 2010, the lowest of the five studies.
    source: Christie et al. 2005
    evidence: animals
    model: migliore2014
    measure: resistances
    of: {mean: {<<: *probed, statistic: mean}}
    expect: {test: measured, mean: 68, sd: 21.9, n: 30}
  mice.grown.resistance.hovis:
    says: Grown mitral cells have a mouse's input resistance
    source: Hovis et al. 2010
    evidence: animals
    model: migliore2014
    measure: resistances
    of: {mean: {<<: *probed, statistic: mean}}
    expect: {test: measured, mean: 19, sd: 7, n: 5}
  mice.mitral.time_constant.burton:
    says: The canonical mitral cell has a mouse's time constant
    source: Burton and Urban 2014
    evidence: animals
    measure: time_constant
    of: *mitral
    expect: {test: measured, mean: 21.3, sd: 9.4, n: 35}
  mice.mitral.time_constant.hovis:
    says: The canonical mitral cell has a mouse's time constant
    source: Hovis et al. 2010
    evidence: animals
    measure: time_constant
    of: *mitral
    expect: {test: measured, mean: 14, sd: 4.5, n: 5}
  mice.granule.resistance.burton:
    says: The granule cell has a mouse's input resistance
    source: Burton and Urban 2015
    evidence: animals
    measure: input_resistance
    of: *granule
    expect: {test: measured, mean: 603.2, sd: 363.4, n: 32}
  mice.granule.resistance.stroh:
    says: The granule cell has a mouse's input resistance
    source: Stroh et al. 2012
    evidence: animals
    measure: input_resistance
    of: *granule
    expect: {test: measured, mean: 1070, sd: 390, n: 20}
  mice.granule.time_constant:
    says: The granule cell has a mouse's time constant
    source: Burton and Urban 2015
    evidence: animals
    measure: time_constant
    of: *granule
    expect: {test: measured, mean: 27.3, sd: 13.2, n: 28}
  mice.mitral.rheobase:
    says: The canonical mitral cell has a mouse's rheobase
    source: Burton and Urban 2014
    evidence: animals
    measure: rheobase
    of: &mitral_steps {mitral: {cell: mitral, up_to_na: 0.3}}
    expect: {test: measured, mean: 111.4, sd: 55.7, n: 35}
  mice.mitral.gain:
    says: The canonical mitral cell has a mouse's slope of rate over current
    source: Burton and Urban 2014
    evidence: animals
    measure: gain
    of: *mitral_steps
    expect: {test: measured, mean: 196, sd: 76, n: 35}
  mice.mitral.spike_height:
    says: The canonical mitral cell has a mouse's spike height
    cause:
      kind: model
      brief: the authors' channels give higher or wider spikes
      text: >-
        The cell has the authors' channels, and fires within 1 ms of theirs. We have no spike shape
        from their code to compare with.
    source: Burton and Urban 2014
    evidence: animals
    measure: spike_height
    of: *mitral_steps
    expect: {test: measured, mean: 76.2, sd: 5.4, n: 10}
  mice.mitral.spike_width:
    says: The canonical mitral cell has a mouse's spike half-width
    cause:
      kind: model
      brief: the authors' channels give higher or wider spikes
      text: >-
        The cell has the authors' channels, and fires within 1 ms of theirs. We have no spike shape
        from their code to compare with.
    source: Burton and Urban 2014
    evidence: animals
    measure: spike_width
    of: *mitral_steps
    expect: {test: measured, mean: 1.06, sd: 0.2, n: 10}
  mice.granule.rheobase:
    says: The granule cell has a mouse's rheobase
    source: Burton and Urban 2015
    evidence: animals
    measure: rheobase
    of: &granule_steps {granule: {cell: granule, up_to_na: 0.09}}
    expect: {test: measured, mean: 37.1, sd: 21.2, n: 31}
  mice.granule.gain:
    says: The granule cell has a mouse's slope of rate over current
    source: Burton and Urban 2015
    evidence: animals
    measure: gain
    of: *granule_steps
    expect: {test: measured, mean: 860, sd: 330, n: 30}
  mice.granule.spike_height:
    says: The granule cell has a mouse's spike height
    source: Burton and Urban 2015
    evidence: animals
    measure: spike_height
    of: *granule_steps
    expect: {test: measured, mean: 55.2, sd: 12, n: 31}
  mice.granule.spike_width:
    says: The granule cell has a mouse's spike half-width
    cause:
      kind: model
      brief: the authors' channels give higher or wider spikes
      text: >-
        The cell has the authors' channels, and fires within 1 ms of theirs. We have no spike shape
        from their code to compare with.
    source: Burton and Urban 2015
    evidence: animals
    measure: spike_width
    of: *granule_steps
    expect: {test: measured, mean: 1.0, sd: 0.19, n: 31}
