# Claims about the bulb in three dimensions. docs/validation.md explains the keys.
title: "Migliore et al. 2014: three dimensions"
defaults: {model: migliore2014, source: Migliore et al. 2014}

shared:
  - &grown {grown: {cells: 200}}
  - &release {evidence: release, source: ModelDB 151681, tier: quick}
  - &bulb {experiment: migliore2014/full, too_large: about 50 core-hours and 8 GB}
  - &shuffled {says: Shuffled weights, shuffle: weights}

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
    caveat: >-
      The paper's test is weak here: too few crossings within 300 µm cancel too many beyond 500 µm,
      where grown cells have from 3 to 30 times those of the five real ones.
    # The paper's own eight cells are not public. These are the means of five others, every 100 µm.
    source: Migliore et al. 2014, Figure 3C, against cells of Fukunaga et al. 2012
    evidence: animals
    tier: quick
    measure: sholl_profile
    of: {grown: {cells: 200, step_um: 100, radii: 8}}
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
    says: Their tips lie as far out as those of the authors' synthetic ones
    <<: *release
    measure: tip_path
    of: *grown
    expect: {test: within, low: 780, high: 990}

  reach_dense:
    says: With a synapse every 2 µm, a mitral cell reaches about 2000 granule cells
    figure: 6B
    measure: granule_cells_reached
    of:
      2 µm:
        run:
          experiment: migliore2014/synapse-density
          set: {<<: &few {public_data: null, bulb.glomeruli.count: 8}, connParams.reciprocal.um_per_synapse: 2}
    expect: {test: about, value: 2000}
    cause:
      kind: open
      text: >-
        The paper's 10,000 µm of dendrite have 5,000 synapses at this density. To reach only 2,000
        granule cells, a mitral cell must meet each two or three times, so they must be drawn from
        fewer cells than ours are. The 2014 wiring is not in the release, and we follow the paper's
        text and the 2015 model. At 20 µm, where few pairs meet twice, we agree
        (migliore2014.reach_sparse), as does the size of the full network.
  reach_sparse:
    says: With a synapse every 20 µm, a mitral cell reaches about 500 granule cells
    figure: 6B
    measure: granule_cells_reached
    of: {20 µm: {run: {experiment: migliore2014/synapse-density, set: *few}}}
    expect: {test: about, value: 500}
  size:
    says: The full network has 635 mitral cells, about 69,013 granule cells and 707,216 synapses
    source: Migliore et al. 2014, Table 2
    measure: network_size
    of: {full: {run: {experiment: migliore2014/full}}}
    expect: {test: series, values: [635, 69013, 707216], share: 0.25}

  cluster:
    says: One driven glomerulus forms a cluster of inhibition near its somata
    figure: 7A
    measure: pattern
    of:
      glomerulus: {run: {experiment: migliore2014/glomerulus, too_large: 100 core-minutes}, name: cluster}
    expect: {test: within, low: 1}
    control: *shuffled
    cause:
      kind: open
      text: >-
        Inhibition is strongest near the somata, but falls off too slowly for our definition of a
        cluster, which asks for three times the far mean. Far out, a lone synapse can fire its own
        spine, and enough spikes get there to keep it strong. The 2014 wiring is not in the release,
        whose conductances differ from the paper's; its two other published sets do worse. This is
        one seed, and close enough that another could pass.
  patches:
    says: Mint leaves patches of inhibition, and no cluster
    figure: 7C
    measure: pattern
    of: {mint: {run: *bulb, name: patches}}
    expect: {test: within, low: 1}
    control: &untrained {says: An untrained glomerulus, run: {experiment: migliore2014/glomerulus, set: {duration: 200}}}
  dendrites_differ:
    says: A cell's dendrites fire differently at the same distance from its soma
    figure: 7D
    measure: dendritic_contrast
    of: {mint: {run: *bulb, um: [390, 410], ms: [-5000]}}
    expect: {test: within, low: 1.25}
    control: *untrained
  overtaken:
    says: A more strongly driven cell can end up the slower
    figure: 7D
    measure: overtaken
    of: {mint: {run: *bulb, ms: 2000}}
    expect: {test: within, low: 0.05}
    control: *untrained
