# Claims about the bulb in three dimensions. docs/validation.md explains the keys.
title: "Migliore et al. 2014: three dimensions"
about: Grown mitral cells are wired to granule cells in a layered bulb.
defaults: {model: migliore2014, source: Migliore et al. 2014}
topics:
  real cells' shapes: [shape.sholl, shape.mice]
  stated shapes: [shape.]
  the network's size: [size]
  reach on the 49 µm grid: [reach_dense, reach_sparse]
  Figure 7A's cluster, at 2 of the 18 published settings: [cluster_dense, cluster]
  patches after mint: [patches, released.patches]
  Figure 7D's changes of firing: [overtaken, released.overtaken, dendrites_differ]
  Figures 7C and 7D in the learned bulb that ships: [learned.]

shared:
  - &grown {grown: {cells: 200}}
  - &release {evidence: release, source: ModelDB 151681, tier: quick}
  - &full
    experiment: migliore2014/full
    data: [realgloms.txt, input-odors.txt]
    size: {compartments: 3300000, synapses: 707000}
  - &coarse # the second grid, as in migliore2014/coarse-grid
    popParams.granule.grid_um: 49
    connParams.reciprocal.search_um: 1.5 * 49
    connParams.reciprocal.contacts_per_pair: 9
  - &at_2 {connParams.reciprocal.um_per_synapse: 2}
  - &at_20 {connParams.reciprocal.um_per_synapse: 20}
  - &second_grid >-
    It takes the release's 49 µm grid, chosen after we had judged it on the 25 µm one
    (migliore2014.reach_fine_grid). The paper does not say which the figure has.
  # The wiring was chosen by looking at seeds 1 and 2.
  - &dense {experiment: migliore2014/dense-glomerulus, seeds: [11, 12, 13]}
  - &sparse {experiment: migliore2014/glomerulus, seeds: [11, 12, 13]}
  - &is_cluster
    measure: pattern
    expect: {test: within, low: 1, each: true}
    control: {says: Shuffled weights, shuffle: weights}
    caveat: >-
      Only 2 of the 18 published settings of grid, density and conductances give a cluster in 12 s,
      in one seed each (migliore2014.briefly.printed). We chose the wiring after seeing seeds 1 and
      2, and judge others. The ratio of 3 is our own criterion: the paper shows the profile, and
      gives no number.
  # Every published combination of grid and density, briefly.
  - &brief {experiment: migliore2014/glomerulus, seeds: [11]}
  - &fine_2 {<<: *brief, set: {<<: [&twelve_s {duration: 12000}, *at_2]}}
  - &fine_10 {<<: *brief, set: *twelve_s}
  - &fine_20 {<<: *brief, set: {<<: [*twelve_s, *at_20]}}
  - &coarse_2 {<<: *brief, set: {<<: [*twelve_s, *coarse, *at_2]}}
  - &coarse_10 {<<: *brief, set: {<<: [*twelve_s, *coarse]}}
  - &coarse_20 {<<: *brief, set: {<<: [*twelve_s, *coarse, *at_20]}}
  - &of_2014 {synMechParams.excitatory.peak_ns: 0.1, synMechParams.inhibitory.peak_ns: 5}
  - &of_2015 {synMechParams.inhibitory.peak_ns: 2}
  - &too_brief After 12 s the weights may still be rising, so these show a trend and no verdict.
  - &printed {synMechParams.excitatory.peak_ns: 1, synMechParams.inhibitory.peak_ns: 10}
  - &mint {<<: *full, set: {duration: 20000, <<: *printed}, too_large: true}
  - &released {<<: *full, set: *of_2014, seeds: [11], too_large: true}
  # The naive bulb comes first, so that the windows are those of the runs that learn.
  - &learned
    <<: *full
    weights: migliore2014/full:mint
    seeds: [101] # for input that no leg of the training had
    too_large: true
    set:
      plasticity: false
      phases:
        - {name: trained, odor: none, duration: 10}
        - {name: naive, duration: 1990, renew: {pop: granule}}
        - {name: learned, duration: 2000, branch_from: trained}

claims:
  shape.paths:
    says: Grown cells have the stated path lengths
    figure: 2C
    tier: quick
    measure: tip_path
    of: *grown
    expect: {test: about, value: 838}
  shape.branches:
    says: Grown cells have the stated branch lengths
    figure: 2C
    tier: quick
    measure: branch_length
    of: *grown
    expect: {test: about, value: 227}
  shape.orders:
    says: Grown cells fork as often as stated, at each branch order
    figure: 2C
    tier: quick
    measure: fork_shares
    of: {grown: {cells: 200, orders: 5}}
    expect: {test: series, values: [0.75, 0.63, 0.42, 0.28, 0.06], share: 0.25}
  shape.layer:
    says: Lateral dendrites stay in their layer
    figure: 3
    tier: quick
    measure: in_layer
    of: *grown
    expect: {test: within, low: 1}
  shape.length:
    says: A mitral cell has about 10,000 µm of dendrite
    figure: 5A
    tier: quick
    measure: dendrite_length
    of: {grown: {cells: 200, lateral_only: false}}
    expect: {test: about, value: 10000}
  shape.sholl:
    says: Grown cells have the Sholl profile of real ones
    revised: >-
      Each radius has to agree, as the paper's Wilcoxon test lets errors at two radii cancel, and
      even passes a reversed profile.
    cause:
      kind: model
      brief: grown dendrites, like the authors' own, reach farther than those of five real cells
      text: >-
        The profiles agree up to 400 µm. From 500 µm on, grown cells have too many crossings. Their
        length and reach are those of the authors' synthetic cells (migliore2014.shape.release_length
        and release_paths), which were fitted to eight other cells that are not public.
    # The paper's own eight cells are not public. These are the means of five others, every 100 µm.
    source: Migliore et al. 2014, Figure 3C, against cells of Fukunaga et al. 2012
    evidence: animals
    tier: quick
    measure: sholl_profile
    of: {grown: {cells: 200, step_um: 100, radii: 8, set: {seed: 11}}}
    expect: {test: like_profile, values: [10.4, 12.6, 15.4, 11.0, 8.2, 3.6, 2.2, 0.2]}
  shape.mice:
    says: Grown cells have as much lateral dendrite as real ones
    source: Fukunaga et al. 2012
    evidence: animals
    tier: quick
    measure: dendrite_length
    of: &laterals {grown: {cells: 200, lateral_only: true}}
    expect: {test: measured, mean: 8289, sd: 2792, n: 7}
  shape.release_length:
    says: Grown cells have as much lateral dendrite as the authors' synthetic ones
    <<: *release
    measure: dendrite_length
    of: *laterals
    expect: {test: within, low: 9500, high: 14500}
  shape.release_paths:
    says: Grown cells' tips lie as far out as those of the authors' synthetic ones
    <<: *release
    measure: tip_path
    of: *grown
    expect: {test: within, low: 780, high: 990}

  reach_dense:
    says: With a synapse every 2 µm, a mitral cell reaches about 2000 granule cells
    figure: 6B
    measure: granule_cells_reached
    of:
      49 µm grid:
        run:
          <<: *full
          # With 9 contacts to a pair, the sites near one of the 635 somata run out.
          set: {<<: [*coarse, *at_2], connParams.reciprocal.contacts_per_pair: 12}
          seeds: [11]
    expect: {test: about, value: 2000}
    revised: *second_grid
  reach_sparse:
    says: With a synapse every 20 µm, a mitral cell reaches about 500 granule cells
    figure: 6B
    measure: granule_cells_reached
    of: {49 µm grid: {run: {<<: *full, set: {<<: [*coarse, *at_20]}, seeds: [11]}}}
    expect: {test: about, value: 500}
    revised: *second_grid
  reach_fine_grid:
    says: The granule cells that a mitral cell reaches on the 25 µm grid
    figure: 6B
    measure: granule_cells_reached
    of:
      2 µm: {run: {<<: *full, set: *at_2, seeds: [11]}}
      20 µm: {run: {<<: *full, set: *at_20, seeds: [11]}}
  size:
    says: The full network has 635 mitral cells, about 69,013 granule cells and 707,216 synapses
    source: Migliore et al. 2014, Table 2
    measure: network_size
    of: {full: {run: *full}}
    expect: {test: series, values: [635, 69013, 707216], share: 0.25}

  cluster_dense:
    says: With a synapse every 2 µm, one driven glomerulus forms a cluster of inhibition near its somata
    figure: 7A
    key_figure: true
    <<: *is_cluster
    of: {2 µm: {run: *dense, name: cluster}}
  cluster:
    says: With a synapse every 10 µm, one driven glomerulus forms a cluster of inhibition near its somata
    figure: 7A
    key_figure: true
    <<: *is_cluster
    of: {10 µm: {run: *sparse, name: cluster}}
  far_excitation:
    says: Whether excitation weakens far out, as it does in the column
    figure: 7A
    measure: far_excitation
    of: {2 µm: {run: *dense, ms: [-5000]}, 10 µm: {run: *sparse, ms: [-5000]}}
  far_intervals:
    says: What the spikes that get far out teach the synapses there; migliore2007.far_intervals has the column's
    figure: 7A
    measure: far_intervals
    of: {2 µm: {run: *dense, ms: [-5000]}, 10 µm: {run: *sparse, ms: [-5000]}}
  far_intervals_as_column:
    says: >-
      What the spikes that get far out teach at 10 µm a synapse, when the learned glomerulus goes on
      for 4 s with the column's values
    figure: 7A
    measure: far_intervals
    of:
      its sniffs:
        run: &as_column
          <<: *sparse
          seeds: [22]
          after: {<<: *sparse, seeds: [12]}
          set: &regular {duration: 4000, stimSourceParams.sniffs: {rate_hz: null, interval_ms: 220}}
        ms: [-3000]
      its sniffs and its GABA's decay:
        run: {<<: *as_column, set: {<<: *regular, synMechParams.inhibitory.tau2: 200}}
        ms: [-3000]
  briefly.printed:
    says: Every grid and density, with the printed 1 and 10 nS
    figure: 7A
    measure: contrast
    of:
      "25 µm grid, 2 µm": {run: *fine_2}
      "25 µm grid, 10 µm": {run: *fine_10}
      "25 µm grid, 20 µm": {run: *fine_20}
      "49 µm grid, 2 µm": {run: *coarse_2}
      "49 µm grid, 10 µm": {run: *coarse_10}
      "49 µm grid, 20 µm": {run: *coarse_20}
    caveat: *too_brief
  briefly.release_2014:
    says: Every grid and density, with the 0.1 and 5 nS of the release
    figure: 7A
    measure: contrast
    of:
      "25 µm grid, 2 µm": {run: *fine_2, set: *of_2014}
      "25 µm grid, 10 µm": {run: *fine_10, set: *of_2014}
      "25 µm grid, 20 µm": {run: *fine_20, set: *of_2014}
      "49 µm grid, 2 µm": {run: *coarse_2, set: *of_2014}
      "49 µm grid, 10 µm": {run: *coarse_10, set: *of_2014}
      "49 µm grid, 20 µm": {run: *coarse_20, set: *of_2014}
    caveat: *too_brief
  briefly.release_2015:
    says: Every grid and density, with the 1 and 2 nS of the release of 2015
    figure: 7A
    measure: contrast
    of:
      "25 µm grid, 2 µm": {run: *fine_2, set: *of_2015}
      "25 µm grid, 10 µm": {run: *fine_10, set: *of_2015}
      "25 µm grid, 20 µm": {run: *fine_20, set: *of_2015}
      "49 µm grid, 2 µm": {run: *coarse_2, set: *of_2015}
      "49 µm grid, 10 µm": {run: *coarse_10, set: *of_2015}
      "49 µm grid, 20 µm": {run: *coarse_20, set: *of_2015}
    caveat: *too_brief

  first_look:
    says: The granule cells after 3 s of mint, with the printed conductances and the released ones
    source: Migliore et al. 2014, Table 1, and ModelDB 151681
    measure: granule_block
    of:
      1 and 10 nS: {run: &three_s {<<: *full, set: {duration: 3000}}, set: *printed, ms: [-1000]}
      0.1 and 5 nS: {run: *three_s, set: *of_2014, ms: [-1000]}
    caveat: It counts somata. A granule cell's dendrite can be in block while its soma still fires.
  settled:
    says: How far the full bulb's inhibition still moves in the last 5 s of mint
    figure: 7C
    measure: weight_drift
    of: {mint: {run: *mint, ms: [-5000]}}
  patches:
    says: Mint leaves patches of inhibition, and no cluster
    figure: 7C
    key_figure: true
    measure: pattern
    of: {mint: {run: *mint, name: patches}}
    expect: {test: within, low: 1}
    control: &unlearned {says: "No plasticity: the weights as they started", arguments: {at_ms: 0}}
    caveat: >-
      One strong synapse would pass for patches; 1.2 % are strong, and no single cell has a cluster
      (migliore2014.single_cells). They lie at the network's rim. The run has 20 of the paper's 40 s,
      and its weights have not settled (migliore2014.settled).
  single_cells:
    says: How many mitral cells have a cluster after mint, when each is judged alone
    figure: 7C
    measure: cells_with_cluster
    of: {mint: {run: *mint}}
  dendrites_at_400_um:
    says: How differently the median cell's dendrites fire at 400 µm from its soma
    figure: 7D
    measure: dendritic_contrast
    of: {mint: {run: *mint, um: [390, 410], ms: [-5000]}}
  uneven_dendrites:
    says: How many cells have dendrites that fire differently at any one distance, by a quarter or more
    figure: 7D
    measure: uneven_dendrites
    of:
      in the last 5 s: {run: *mint, ratio: 1.25, ms: [-5000]}
      in the first second: {run: *mint, ratio: 1.25, ms: [0, 1000]}
    caveat: We chose this measure after we had seen the run.
  overtaken:
    says: A more strongly driven cell in a busy area can end up the slower
    figure: 7D
    measure: overtaken
    of:
      in the last second: {run: *mint, first_ms: [0, 1000], later_ms: [-1000]}
      in the second: {run: *mint, first_ms: [0, 1000], later_ms: [1000, 2000]}
    expect: {test: greater, over: cells}
    own_control: &before_learning It compares the learned bulb with the same one before it has learned.
    cause:
      kind: published
      brief: with the printed 1 nS, busy areas learn the least inhibition, at least in 20 s
      text: >-
        Granule cells with over 20 synapses, as in busy areas, have a mean weight of 0.008, against
        0.137 with 2 to 4. In a sample of six, a spine is above threshold for 41 to 81 % of the
        time. With the learned bulb's excitation cut to the release's 0.1 nS, such spines' states
        rise by 0.94 in a second, in place of 0.04. Learning with the released values from the start
        gives more overtaken cells (migliore2014.released.overtaken). Windows of 5 s give the same
        verdict, and the paper's example keeps its order: G27 ends at 21 Hz, and G40 at 14.
    revised: >-
      It asks for more such pairs after learning than before, in place of a fixed share, as cells of
      nearly one rate change places by chance.

  released.settled:
    says: How far the inhibition still moves in the last 5 s, with the released 0.1 and 5 nS
    figure: 7C
    measure: weight_drift
    of: {mint: {run: *released, ms: [-5000]}}
  released.granule_cells:
    says: The granule cells after 40 s of mint, with the released conductances
    figure: 7C
    measure: granule_block
    of: {mint: {run: *released, ms: [-1000]}}
  released.patches:
    says: With the released conductances, mint leaves patches of inhibition, and no cluster
    figure: 7C
    key_figure: true
    measure: pattern
    of: {mint: {run: *released, name: patches}}
    expect: {test: within, low: 1}
    control: *unlearned
    caveat: >-
      One strong synapse would pass for patches; 1.3 % are strong, on 1,519 granule cells, and no single cell
      has a cluster (migliore2014.released.single_cells). After the paper's 40 s, the weights have
      not settled (migliore2014.released.settled).
  released.single_cells:
    says: >-
      How many mitral cells have a cluster with the released conductances, when each is judged alone
    figure: 7C
    measure: cells_with_cluster
    of: {mint: {run: *released}}
  released.overtaken:
    says: With the released conductances, a more strongly driven cell in a busy area can end up the slower
    figure: 7D
    measure: overtaken
    of:
      in the last second: {run: *released, first_ms: [0, 1000], later_ms: [-1000]}
      in the second: {run: *released, first_ms: [0, 1000], later_ms: [1000, 2000]}
    expect: {test: greater, over: cells}
    own_control: *before_learning
    caveat: >-
      The effect is small: windows of 4 s give 0.042 against 0.029. The paper's example keeps its order:
      G27 goes from 39 to 42 Hz, and G40 from 20 to 22. We had seen this trend in the run's first 20 s.
  dendrites_differ:
    says: In the most strongly driven glomerulus, a cell's dendrites fire differently at the same distance
    figure: 7D
    measure: uneven_dendrites
    of: {mint: {run: *released, ratio: 1.25, level: [1, 1], ms: [-1000]}}
    expect: {test: within, low: 0.2} # one of its five cells
    control: {says: "The first second, before inhibition is learned", arguments: {ms: [0, 1000]}}
    cause:
      kind: published
      brief: the inhibition that the released conductances have learned by 40 s stops almost no spikes
      text: >-
        Each of the five cells has 14 to 30 strong synapses, yet all of its synapses get the same
        number of spikes, to within one. In 1 s more with the weights frozen and four times the
        inhibition, the dendrites differ in 15 % of all cells, in place of 0.6 %. Spikes then begin
        to fail in these five too, but their dendrites differ by 16 % at most, and the test asks for
        25 %. With the printed conductances, half of all cells have dendrites that differ
        (migliore2014.uneven_dendrites). The weights still rise at 40 s, and a longer run is
        untested.
    revised: >-
      It asks for one cell of the most strongly driven glomerulus, at any distance, as the paper
      shows. It was written before this seed was run, but after the median cell at 400 µm failed
      with the printed conductances (migliore2014.dendrites_at_400_um).
  released.uneven_dendrites:
    says: >-
      How many cells have dendrites that differ at any one distance by a quarter or more, with the
      released conductances
    figure: 7D
    measure: uneven_dendrites
    of:
      in the last second: {run: *released, ratio: 1.25, ms: [-1000]}
      in the last 5 s: {run: *released, ratio: 1.25, ms: [-5000]}
      in the first second: {run: *released, ratio: 1.25, ms: [0, 1000]}

  learned.patches:
    says: In the learned bulb that ships, mint has left patches of inhibition, and no cluster
    figure: 7C
    measure: pattern
    of: {mint: {run: *learned, name: patches}}
    expect: {test: within, low: 1}
    control: {says: The naive weights, arguments: {at_ms: 2000}}
    caveat: >-
      One strong synapse would pass for patches. migliore2014.learned.single_cells has the share of
      strong ones, and judges each cell alone.
  learned.single_cells:
    says: How many mitral cells have a cluster in the learned bulb that ships, when each is judged alone
    figure: 7C
    measure: cells_with_cluster
    of: {mint: {run: *learned}}
  learned.overtaken:
    says: In the learned bulb that ships, a more strongly driven cell in a busy area can be the slower
    figure: 7D
    measure: overtaken
    of:
      learned: {run: *learned, first_ms: [0, 1000], later_ms: [-1000]}
      naive: {run: *learned, first_ms: [0, 1000], later_ms: [1000, 2000]}
    expect: {test: greater, over: cells}
    own_control: It compares the learned bulb with the same one with its naive weights.
  learned.dendrites_differ:
    says: >-
      In the learned bulb that ships, the dendrites of a cell in the most strongly driven glomerulus
      fire differently at the same distance
    figure: 7D
    measure: uneven_dendrites
    of: {mint: {run: *learned, ratio: 1.25, level: [1, 1], ms: [-1000]}}
    expect: {test: within, low: 0.2} # one of its five cells
    control: {says: The naive weights, arguments: {ms: [1000, 2000]}}
  learned.uneven_dendrites:
    says: >-
      How many cells have dendrites that differ at any one distance by a quarter or more, in the
      learned bulb that ships
    figure: 7D
    measure: uneven_dendrites
    of:
      learned: {run: *learned, ratio: 1.25, ms: [-1000]}
      naive: {run: *learned, ratio: 1.25, ms: [1000, 2000]}
