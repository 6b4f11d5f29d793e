# Claims about the network, against recordings. docs/animals.md has the methods.
title: Against animals
about: >-
  Three tests of the circuit against recordings, for `mouse` and for the model of 2014. Only two
  rates are fitted. All else is a prediction.
defaults: {model: mouse, evidence: animals}
topics:
  lateral inhibition in a pair: [pair., pair_2014.]
  fitted rates in vivo: [in_vivo.rate, in_vivo.odor_rate, in_vivo_2014.rate, in_vivo_2014.odor_rate]
  the drugs' effects: [in_vivo.bicuculline, in_vivo.muscimol, in_vivo_2014.bicuculline, in_vivo_2014.muscimol]
  variability in vivo: [in_vivo., in_vivo_2014.]
  predicting imaged cells: [imaged., imaged_2014.]

shared:
  - &no_granule_2014 {popParams.granule: null, connParams.reciprocal: null}
  - &no_granule {<<: *no_granule_2014, popParams.outer_granule: null, connParams.tufted_reciprocal: null}
  - &no_periglomerular {synMechParams.tuft_inhibitory.peak_ns: 0}

  - &pair {experiment: mouse/pair, seeds: [21, 22, 23, 24, 25], size: {compartments: 37000, synapses: 1800}}
  - &pair_2014 {<<: *pair, experiment: migliore2014/pair, size: {compartments: 70000, synapses: 1800}}
  - &arevian
    source: Arevian et al. 2008, as Gilra and Bhalla 2015 digitised it
    measure: partner_effect
    control: {says: A silent partner, set: {stimSourceParams.partner*.amp: 0}}
    revised: >-
      It has stronger steps, this control and new seeds, chosen after we had seen it fail. The first
      steps did not reach the measured rates, and a control with no granule cells could not show
      what the steps alone leave behind in them.

  - &in_vivo {experiment: mouse/in-vivo, seeds: [21], size: &thin {compartments: 81000, synapses: 41000}}
  - &in_vivo_2014 {experiment: migliore2014/in-vivo, seeds: [11], size: &thin_2014 {compartments: 58000, synapses: 22000}}
  - &rats {source: "Anaesthetised rats of the Shew lab, github.com/michellecraft64/Modality"}
  - &no_background {says: No background input, set: {stimTargetParams.tuft_background.weight: 0, duration: 3000}, arguments: {ms: [1000, 3000]}}
  - &drug It compares the same cells with and without the drug.
  - &regular {says: Regular background input, set: {stimSourceParams.tuft_background.noise: 0, duration: 11000}, arguments: {ms: [1000, 11000]}}
  - &regular_2014
    control:
      says: Regular background input, twice as strong
      set: {stimSourceParams.tuft_background.noise: 0, stimTargetParams.tuft_background.weight: 0.0126, duration: 7000}
      arguments: {ms: [1000, 7000]}
    revised: Its control's input is stronger, as the first left every cell silent. The claim's own run is the same.

  - &imaged
    experiment: mouse/imaged
    seeds: [11]
    size: *thin
    data: [chae_2019]
    vary:
      odor_table.file: [chae2019-1-left, chae2019-2-left, chae2019-3-left, chae2019-4-left, chae2019-5-left,
        chae2019-1-right, chae2019-2-right, chae2019-3-right, chae2019-4-right, chae2019-5-right]
    next_seeds: true
    set: # as `olfbulb predict` sets them
      odor_table.mean_level: 0.05
      odor_table.place_glomeruli.um_per_unit: 1
      trials.odors: [25152-84-5, 110-62-3, 600-14-6, 123-66-0, 2051-78-7, 539-82-2, 15707-24-1, 66-25-1,
        111-71-7, 7493-71-2, 5837-78-5, 123-92-2, 6622-76-0, 5466-06-8, 123-19-3, 99-85-4,
        105-37-3, 105-54-4, 71-41-0, 98-86-2, 622-45-7, 109-60-4, 107-03-9, 470-67-7, 591-78-6,
        540-42-1, 142-62-1, 15679-19-3, 109-52-4, 123-11-5, 7787-20-4, 5392-40-5, 628-63-7,
        592-84-7, 590-01-2, 13623-11-5, 10599-70-9, 150-78-7, 103-45-7, 97-42-7, 110-86-1,
        39252-02-3, 928-95-0, 623-21-2, 86-51-1, 36701-01-6, 18640-74-9, 1072-83-9, 105-67-9]
  - &left # for the other circuits, one half bulb of each mouse
    <<: *imaged
    vary: {odor_table.file: [chae2019-1-left, chae2019-2-left, chae2019-3-left, chae2019-4-left, chae2019-5-left]}
  - &imaged_2014 {<<: *left, experiment: migliore2014/imaged, size: *thin_2014}
  - &chae {source: Chae et al. 2019, measure: imaged_score}
  - &shuffled {says: The odors shuffled, arguments: {shuffled: true}}

claims:
  pair.inhibits:
    <<: *arevian
    says: A partner that fires at 80 Hz slows a mitral cell
    of: {25 to 105 Hz: {run: *pair, own_hz: [25, 105]}}
    expect: {test: above, value: 0}
  pair.needs_own_firing:
    <<: *arevian
    says: It slows a cell that fires fast more than one that fires slowly
    of: {75 to 105 Hz: {run: *pair, own_hz: [75, 105]}, 0 to 25 Hz: {run: *pair, own_hz: [0, 25]}}
    expect: {test: greater}
    caveat: >-
      The partner silences a cell that would fire at 10 Hz, which cannot fall further. In the slice
      such a cell is hardly slowed.
  pair.fades:
    <<: *arevian
    says: At the highest rates it has less effect again
    of: {75 to 105 Hz: {run: *pair, own_hz: [75, 105]}, 105 to 135 Hz: {run: *pair, own_hz: [105, 135]}}
    expect: {test: greater}
    cause:
      kind: us
      brief: two of the five cells do not reach 135 Hz under our steps
      text: >-
        They reach 115 and 132.5 Hz, and so have no value for this range. In all five pairs the
        effect at the highest rate is under half of the greatest.
  pair.size:
    <<: *arevian
    says: Its greatest effect is about 10 Hz
    of: {75 to 105 Hz: {run: *pair, own_hz: [75, 105]}}
    expect: {test: about, value: 9.9}
    cause:
      kind: us
      brief: inhibition in `mouse` is too strong
      text: >-
        Its conductance is from another model, and is not fitted. With a third of it,
        the first pair's effect falls from 17.5 to 10.6 Hz, but still silences a slow cell.

  pair_2014.inhibits:
    <<: *arevian
    model: migliore2014
    says: A partner that fires at 80 Hz slows a mitral cell
    of: {25 to 105 Hz: {run: *pair_2014, own_hz: [25, 105]}}
    expect: {test: above, value: 0}
  pair_2014.needs_own_firing:
    <<: *arevian
    model: migliore2014
    says: It slows a cell that fires fast more than one that fires slowly
    of: {75 to 105 Hz: {run: *pair_2014, own_hz: [75, 105]}, 0 to 25 Hz: {run: *pair_2014, own_hz: [0, 25]}}
    expect: {test: greater}
  pair_2014.fades:
    <<: *arevian
    model: migliore2014
    says: At the highest rates it has less effect again
    of: {75 to 105 Hz: {run: *pair_2014, own_hz: [75, 105]}, 105 to 135 Hz: {run: *pair_2014, own_hz: [105, 135]}}
    expect: {test: greater}
    cause:
      kind: us
      brief: two of the five cells do not reach 135 Hz under our steps
      text: >-
        They reach 110 and 125 Hz, and so have no value for this range. The effect is less there in
        two of the other three pairs.
  pair_2014.size:
    <<: *arevian
    model: migliore2014
    says: Its greatest effect is about 10 Hz
    of: {75 to 105 Hz: {run: *pair_2014, own_hz: [75, 105]}}
    expect: {test: about, value: 9.9}
    caveat: >-
      The five pairs differ by an SD of 5 Hz, and the weights of 0.5 are our choice.

  in_vivo.rate:
    <<: *rats
    says: Mitral cells fire at a rat's mean rate without an odor
    measure: rate
    of: &in_vivo_rest {no drug: {run: *in_vivo, ms: [1000, 21000]}}
    expect: {test: measured, mean: 3.6, sd: 1.4, n: 8}
    control: *no_background
    caveat: The background input is fitted to this, with another seed.
  in_vivo.odor_rate:
    <<: *rats
    says: They fire at a rat's mean rate in the first second of an odor
    measure: odor_rate
    of: {49 odors: {run: *imaged}}
    expect: {test: measured, mean: 10.4, sd: 4.4, n: 8}
    own_control: It only shows that a fit holds on other half bulbs and odors.
    caveat: The odor drive is fitted to this, and rats vary so much that the rate with no odor passes too.
  in_vivo.median:
    <<: *rats
    says: Most of them fire far more slowly than the mean, as a rat's do
    measure: median_rate
    of: *in_vivo_rest
    expect: {test: measured, mean: 0.75, sd: 0.31, n: 8}
    control: *no_background
    cause:
      kind: unknown
      brief: ""
      text: >-
        The rates lie too close together. A quarter are silent, but none fires faster than 7.7 Hz.
  in_vivo.bicuculline:
    <<: *rats
    says: Without inhibition they fire faster, as under bicuculline
    measure: rate
    of: {bicuculline: {run: *in_vivo, ms: [21500, 27000]}, no drug: {run: *in_vivo, ms: [1000, 21000]}}
    expect: {test: greater, over: paired cells}
    own_control: *drug
    caveat: >-
      They fire 7.8 times as fast, and a rat's cells 1.1 to 1.4 times, at a dose that we do not
      know.
  in_vivo.muscimol:
    <<: *rats
    says: With twice the inhibition they fire more slowly, as under muscimol
    measure: rate
    of: {no drug: {run: *in_vivo, ms: [1000, 21000]}, muscimol: {run: *in_vivo, ms: [27500, 33000]}}
    expect: {test: greater, over: paired cells}
    own_control: *drug
  in_vivo.irregularity:
    <<: *rats
    says: Their intervals have a rat's CV
    measure: interval_cv
    of: *in_vivo_rest
    expect: {test: measured, mean: 1.07, sd: 0.06, n: 8}
    control: *regular
    cause:
      kind: unknown
      brief: ""
      text: >-
        They fire too evenly. The shared sniffs of animals.in_vivo.count_correlation do not mend it: they take it from
        0.57 to 0.60.
  in_vivo.fano:
    <<: *rats
    says: Their counts in a second have a rat's Fano factor
    measure: fano_factor
    of: *in_vivo_rest
    expect: {test: measured, mean: 1.30, sd: 0.23, n: 8}
    control: *regular
    cause:
      kind: unknown
      brief: ""
      text: >-
        They fire too evenly. The shared sniffs of animals.in_vivo.count_correlation do not mend it: they take it from
        0.39 to 0.53.
  in_vivo.count_correlation:
    <<: *rats
    says: Two cells' counts in a second go together as in a rat
    measure: count_correlation
    of: *in_vivo_rest
    expect: {test: measured, mean: 0.12, sd: 0.05, n: 8}
    control: {says: Each cell's spikes shifted in time, shuffle: times}
    cause:
      kind: us
      brief: each cell's background input is independent of the others'
      text: >-
        In a bulb of ten glomeruli, weak sniffs at 0.3 to 2 Hz that all cells share raise the
        correlation from −0.04 to 0.11 (15 s, one seed).

  in_vivo_2014.rate:
    <<: *rats
    model: migliore2014
    says: Mitral cells fire at a rat's mean rate without an odor
    measure: rate
    of: &in_vivo_2014_rest {no drug: {run: *in_vivo_2014, ms: [1000, 21000]}}
    expect: {test: measured, mean: 3.6, sd: 1.4, n: 8}
    control: *no_background
    caveat: The background input is fitted to this, with another seed.
  in_vivo_2014.odor_rate:
    <<: *rats
    model: migliore2014
    says: They fire at a rat's mean rate in the first second of an odor
    measure: odor_rate
    of: {49 odors: {run: *imaged_2014}}
    expect: {test: measured, mean: 10.4, sd: 4.4, n: 8}
    own_control: It only shows that a fit holds on other half bulbs and odors.
    caveat: The odor drive is fitted to this, and rats vary so much that the rate with no odor passes too.
  in_vivo_2014.median:
    <<: *rats
    model: migliore2014
    says: Most of them fire far more slowly than the mean, as a rat's do
    measure: median_rate
    of: *in_vivo_2014_rest
    expect: {test: measured, mean: 0.75, sd: 0.31, n: 8}
    control: *no_background
    cause:
      kind: unknown
      brief: ""
      text: >-
        The rates lie too close together: eight in ten cells fire at 3.2 to 6.4 Hz.
  in_vivo_2014.bicuculline:
    <<: *rats
    model: migliore2014
    says: Without inhibition they fire faster, as under bicuculline
    measure: rate
    of: {bicuculline: {run: *in_vivo_2014, ms: [21500, 27000]}, no drug: {run: *in_vivo_2014, ms: [1000, 21000]}}
    expect: {test: greater, over: paired cells}
    own_control: *drug
  in_vivo_2014.muscimol:
    <<: *rats
    model: migliore2014
    says: With twice the inhibition they fire more slowly, as under muscimol
    measure: rate
    of: {no drug: {run: *in_vivo_2014, ms: [1000, 21000]}, muscimol: {run: *in_vivo_2014, ms: [27500, 33000]}}
    expect: {test: greater, over: paired cells}
    own_control: *drug
    cause:
      kind: us
      brief: the rate drifts up during the run by more than the drug lowers it
      text: >-
        Without a drug it rises from 4.0 to 5.0 Hz in 20 s, while the granule cells in block go from
        4 to 86. With twice the inhibition from the start, seconds 2 to 4 have 4.09 Hz against 4.28,
        and 43 cells are slower and 15 faster.
  in_vivo_2014.irregularity:
    <<: [*rats, *regular_2014]
    model: migliore2014
    says: Their intervals have a rat's CV
    measure: interval_cv
    of: *in_vivo_2014_rest
    expect: {test: measured, mean: 1.07, sd: 0.06, n: 8}
    cause:
      kind: unknown
      brief: ""
      text: >-
        They fire too evenly. The shared sniffs of animals.in_vivo_2014.count_correlation do not mend it: they take it
        from 0.70 to 0.72.
  in_vivo_2014.fano:
    <<: [*rats, *regular_2014]
    model: migliore2014
    says: Their counts in a second have a rat's Fano factor
    measure: fano_factor
    of: *in_vivo_2014_rest
    expect: {test: measured, mean: 1.30, sd: 0.23, n: 8}
    cause:
      kind: unknown
      brief: ""
      text: >-
        They fire too evenly. The shared sniffs of animals.in_vivo_2014.count_correlation do not mend it: they take it
        from 0.44 to 0.46.
  in_vivo_2014.count_correlation:
    <<: *rats
    model: migliore2014
    says: Two cells' counts in a second go together as in a rat
    measure: count_correlation
    of: *in_vivo_2014_rest
    expect: {test: measured, mean: 0.12, sd: 0.05, n: 8}
    control: {says: Each cell's spikes shifted in time, shuffle: times}
    cause:
      kind: us
      brief: each cell's background input is independent of the others'
      text: >-
        In a bulb of ten glomeruli, weak sniffs at 0.3 to 2 Hz that all cells share raise the
        correlation from −0.01 to 0.14 (15 s, one seed).

  imaged.mitral_above_chance:
    <<: *chae
    says: Driven by imaged glomeruli, the model foretells which odors are alike in mitral cells
    of: &imaged_mitral {mitral: {run: *imaged, population: mitral}}
    expect: {test: within, low: 0.06} # two SD of shuffled odors
    control: *shuffled
  imaged.mitral:
    <<: *chae
    says: It does so better than the best formula with no circuit
    of: *imaged_mitral
    expect: {test: within, low: 0.36}
    control: *shuffled
    cause:
      kind: us
      brief: the circuit mostly passes its input on
      text: >-
        Its matrix correlates with the glomeruli's own at 0.91. Its granule cells make all odors more alike,
        and it falls short without them too: see animals.imaged.without_granule.
  imaged.tufted_above_chance:
    <<: *chae
    says: Driven by imaged glomeruli, the model foretells which odors are alike in tufted cells
    of: &imaged_tufted {tufted: {run: *imaged, population: tufted}}
    expect: {test: within, low: 0.06} # two SD of shuffled odors
    control: *shuffled
  imaged.tufted:
    <<: *chae
    says: It does so better than the best formula with no circuit
    of: *imaged_tufted
    expect: {test: within, low: 0.32}
    control: *shuffled
    cause:
      kind: us
      brief: the circuit mostly passes its input on
      text: >-
        Its matrix correlates with the glomeruli's own at 0.88, and with the formula's at 0.95. It falls
        short by less than its standard error.
  imaged_2014.mitral_above_chance:
    <<: *chae
    model: migliore2014
    says: Driven by imaged glomeruli, the model foretells which odors are alike in mitral cells
    of: &imaged_2014_mitral {mitral: {run: *imaged_2014, population: mitral}}
    expect: {test: within, low: 0.06} # two SD of shuffled odors
    control: *shuffled
  imaged_2014.mitral:
    <<: *chae
    model: migliore2014
    says: It does so better than the best formula with no circuit
    of: *imaged_2014_mitral
    expect: {test: within, low: 0.36}
    control: *shuffled
    cause:
      kind: us
      brief: the circuit mostly passes its input on
      text: >-
        It scores the same without granule cells: see animals.imaged_2014.without_granule. It falls short by
        less than its standard error.
  imaged.formulas:
    <<: *chae
    says: The scores of the glomeruli with no circuit
    measure: formula_score
    of:
      mitral, as they are: {population: mitral, formula: the glomeruli as they are}
      mitral, less their mean: {population: mitral, formula: "less their mean, rectified"}
      tufted, as they are: {population: tufted, formula: the glomeruli as they are}
      tufted, less their mean: {population: tufted, formula: "less their mean, rectified"}
  imaged.left_formulas:
    <<: *chae
    says: The same on the five left half bulbs, on which the other circuits are scored
    measure: formula_score
    of:
      mitral, as they are: {side: left, population: mitral, formula: the glomeruli as they are}
      mitral, less their mean: {side: left, population: mitral, formula: "less their mean, rectified"}
      tufted, as they are: {side: left, population: tufted, formula: the glomeruli as they are}
      tufted, less their mean: {side: left, population: tufted, formula: "less their mean, rectified"}
  imaged.left:
    <<: *chae
    says: The scores of `mouse` on those five
    of:
      mitral: {run: *left, population: mitral}
      tufted: {run: *left, population: tufted}
  imaged.without_granule:
    <<: *chae
    says: Its scores there without granule cells
    of:
      mitral: {run: *left, population: mitral, set: *no_granule}
      tufted: {run: *left, population: tufted, set: *no_granule}
  imaged.without_periglomerular:
    <<: *chae
    says: Its scores there without the periglomerular cells' inhibition
    of:
      mitral: {run: *left, population: mitral, set: *no_periglomerular}
      tufted: {run: *left, population: tufted, set: *no_periglomerular}
  imaged_2014.without_granule:
    <<: *chae
    model: migliore2014
    says: The score of the model of 2014 without granule cells
    of: {mitral: {run: *imaged_2014, population: mitral, set: *no_granule_2014}}
