# Claims about tufted cells. docs/validation.md explains the keys.
title: Tufted cells
about: >-
  The middle tufted cell of Cavarretta et al. 2018, beside that release's mitral cell. Each seed grows
  one of each. They are off by default.
defaults: {model: migliore2014, source: ModelDB 240116, evidence: release}
topics:
  the release's tufted cell: [release.]
  more gain and earlier, more sensitive answers than mitral cells: [more_gain, sooner, weaker_odors]
  a mouse's tufted cells: [mice.]

shared:
  - &seeds [11, 12, 13, 14, 15]
  - &steps {experiment: cavarretta2018/gain, seeds: *seeds}
  - &odors {experiment: cavarretta2018/weak-odors, seeds: [31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42]}
  - &tufted {tufted: {run: *steps, population: tufted}}
  - &both {<<: *tufted, mitral: {run: *steps, population: mitral}}
  - &both_sniffing {mitral: {run: *odors, population: mitral}, tufted: {run: *odors, population: tufted}}
  - &grown
    tufted:
      population: tufted
      run:
        experiment: ours/tufted-cells
        seeds: [11]
        set: {popParams.tufted.per_glomerulus: 200, connParams.*: null}
  - &equal It compares the two cell types under equal input.
  - &mitral_instead {says: The mitral cell of 2018 in its place, arguments: {population: mitral}}
  - &one_cell It sets a single cell against a measured value, and has no network to take away.
  - &mice {evidence: animals, source: Burton and Urban 2014}

claims:
  release.shape:
    says: Grown tufted cells have the release's lateral and apical length, and its number of stems
    measure: mean_shape
    of: *grown
    expect: {test: series, values: [8390, 225, 2.6], share: 0.2}
  release.twice_the_gain:
    says: A tufted cell has about twice the gain of the mitral cell of 2018
    measure: copies_gain
    of: *both
    expect: {test: ratio, value: 2}
    own_control: *equal
    cause:
      kind: open
      brief: our mitral cell of 2018 has thicker dendrites, and so less gain, than the released one seems to
      text: >-
        The tufted cells have 114 Hz/nA against the release's 110, but the mitral cells 34 against
        50. We do not know the diameters of that release's mitral cell, so ours has those of 2015.
        With the tufted cell's thinner taper and no other change, the same five seeds give 52 Hz/nA
        and 44 MΩ, against the release's 50 and 46, and a ratio of 2.2. We have no source for that
        taper, and so do not use it.
  release.gain:
    says: Tufted cells have about the gain of the released one
    measure: copies_gain
    of: *tufted
    expect: {test: about, value: 110}
    control: *mitral_instead
  release.resistance:
    says: Tufted cells have about the input resistance of the released one
    measure: copies_resistance
    of: *tufted
    expect: {test: about, value: 37}
    own_control: *one_cell
  more_gain:
    <<: *mice
    says: Tufted cells have more gain than mitral cells
    measure: copies_gain
    of: *both
    expect: {test: greater}
    own_control: *equal
  sooner:
    says: Tufted cells answer an odor sooner than mitral cells
    source: Igarashi et al. 2012
    evidence: animals
    measure: copies_latency
    of: *both_sniffing
    expect: {test: greater}
    own_control: *equal
    revised: &twelve_seeds >-
      It has twelve new seeds, chosen after five passed tufted.sooner and failed tufted.weaker_odors
      by one cell, as any one of five decides an exact test.
  weaker_odors:
    says: Tufted cells answer weaker odors than mitral cells
    source: Igarashi et al. 2012
    evidence: animals
    measure: copies_threshold
    of: *both_sniffing
    expect: {test: greater}
    own_control: *equal
    revised: *twelve_seeds
  mice.gain:
    <<: *mice
    says: Tufted cells have a mouse's gain
    measure: copies_gain
    of: *tufted
    expect: {test: within, low: 118, high: 694} # 406 ± 144 Hz/nA, within 2 SD
    control: *mitral_instead
    cause:
      kind: model
      brief: the released cell has too little gain as well
      text: Ours have 114 Hz/nA and the released cell 110, where mice have 406 ± 144.
  mice.resistance:
    <<: *mice
    says: Tufted cells have a mouse's input resistance
    measure: copies_resistance
    of: *tufted
    expect: {test: within, low: 8, high: 216} # 112 ± 52 MΩ, within 2 SD
    own_control: *one_cell
    caveat: Mice vary so much that a third of their mean passes.
  mice.irregularity:
    <<: *mice
    says: Tufted cells fire as irregularly as a mouse's
    measure: copies_irregularity
    of: *tufted
    expect: {test: within, low: -0.06, high: 1.66} # 0.80 ± 0.43, within 2 SD
    own_control: *one_cell
    caveat: Mice vary so much that a cell with no irregularity at all passes.
  mice.laterals:
    says: Grown tufted cells have as much lateral dendrite as traced ones
    source: Fukunaga et al. 2012
    evidence: animals
    measure: lateral_length
    of: *grown
    expect: {test: within, low: 0, high: 4930} # 1970 ± 1480 µm, within 2 SD
    cause:
      kind: model
      brief: the release's cells have four times the traced length as well
      text: Ours have 9,230 µm and the release's 8,390, where traced cells have 1,970 ± 1,480.
