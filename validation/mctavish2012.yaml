# Claims about synchrony. docs/validation.md explains the keys.
title: "McTavish et al. 2012: synchrony"
about: Two mitral cells share a few granule cells, with fixed weights.
defaults: {model: mctavish2012, source: McTavish et al. 2012, measure: synchrony}
topics:
  synchrony through granule cells:
    [synchrony, doubles, wider_clusters, stronger_inhibition, clusters_together, separation]
  the advantage of clusters at the somata:
    [better_than_distal, better_than_middle, better_than_shuffled, six_as_14, six_as_18]
  a weaker cell's lag: [lag, lag_lateral_only, lag_unconnected, lag_grows]
  the cells' rates: [rates_unconnected, rates_reciprocal, rates_lateral_only, spikes_per_sniff]
  the release's results: [release.]

shared:
  - &seeds [11, 12, 13, 14, 15] # no one had seen them when the tests were revised
  - &twelve [31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42] # nor these, for tests that five left open
  - &five {experiment: mctavish2012/synchrony, seeds: *seeds}
  - &three {experiment: mctavish2012/proximal-clusters, seeds: *seeds}
  - &scattered {experiment: mctavish2012/shuffled-clusters, seeds: *seeds}
  - &none {experiment: mctavish2012/no-granule-cells, seeds: *seeds}
  - &unequal {experiment: mctavish2012/unequal-drive, seeds: *seeds}
  - &one_way {experiment: mctavish2012/one-way-synapses, seeds: *seeds}
  - &unequal_alone {<<: *unequal, set: &no_granule_cells {popParams.granule.positions_um: []}}
  - &unconnected {says: No granule cells, set: *no_granule_cells}
  - &no_clusters {says: No granule cells, set: {popParams.granule: {clusters: null, positions_um: []}}}
  - &equal_drive {says: Equal drive, set: {odor: both, odors.unequal: null}}
  # Without granule cells the conditions would all be one run, so these keep theirs.
  - &shifted
    control: {says: Each cell's spikes shifted by a random time, shuffle: times}
    revised: >-
      The test is exact, as the first needed large or normal samples. The control changes each
      condition's own run, as the first compared a run with itself.
  - &with_and_without It compares the cells with granule cells and without them.
  - &equivalence It asks for equivalence, which a ratio of means does not show.
  - &peak >-
    A lag needs a peak 25 % above the correlogram's mean, as the highest point of a flat one is
    noise.
  - &release {evidence: release, source: ModelDB 144054}

claims:
  synchrony:
    says: Granule cell clusters at the somata make two mitral cells more synchronous
    figure: 2B
    tier: quick
    of: # a fifth of the paper's duration, to be quick; `doubles` has all of it
      clusters: {run: {<<: *five, set: &short {duration: 4000}}}
      none: {run: {<<: *none, set: *short}}
    expect: {test: greater}
    own_control: *with_and_without
    revised: It is an exact test over five seeds, in place of a t-test over three.
  better_than_distal:
    says: Clusters of three at the somata synchronise better than distal ones
    figure: 2B
    <<: *shifted
    of:
      proximal: {run: *three}
      distal: {run: {experiment: mctavish2012/distal-clusters, seeds: *seeds}}
    expect: {test: greater}
  better_than_middle:
    says: Clusters of three at the somata synchronise better than ones in the middle
    figure: 2B
    <<: *shifted
    of:
      proximal: {run: *three}
      middle: {run: {experiment: mctavish2012/middle-clusters, seeds: *seeds}}
    expect: {test: greater}
  better_than_shuffled:
    says: Clusters of three at the somata synchronise better than shuffled ones
    figure: 2D
    <<: *shifted
    of: {proximal: {run: *three}, shuffled: {run: *scattered}}
    expect: {test: greater}
  six_as_14:
    says: Six clustered granule cells do about as well as 14 shuffled ones
    figure: 2E
    <<: &as_well
      expect: {test: equivalent}
      control: {<<: *no_clusters, only: [shuffled]}
      revised: >-
        It asks for equivalence, which a ratio of means does not show. It has twelve new seeds,
        chosen after five passed for 14 cells and failed for 18 (ratio 0.86, p = 0.062), as any one
        of five decides an exact test.
    of:
      clustered: &six {run: {<<: *three, seeds: *twelve}}
      shuffled: {run: {<<: *scattered, seeds: *twelve, set: {popParams.granule.clusters.cells: 7}}}
  six_as_18:
    says: Six clustered granule cells do about as well as 18 shuffled ones
    figure: 2E
    <<: *as_well
    of:
      clustered: *six
      shuffled: {run: {<<: *scattered, seeds: *twelve, set: {popParams.granule.clusters.cells: 9}}}
  doubles:
    says: The network about doubles the synchrony
    figure: 2F
    key_figure: true
    of: {clusters: {run: *five}, none: {run: *none}}
    expect: {test: ratio, value: 2}
    own_control: *with_and_without
  wider_clusters:
    says: Synchrony rises with the width of the clusters
    figure: 3
    <<: *shifted
    of:
      one cell: {run: {<<: *three, set: {popParams.granule.clusters.cells: 1}}}
      three: {run: *three}
      five: {run: *five}
    expect: {test: rises}
  stronger_inhibition:
    says: Synchrony rises with the strength of inhibition
    figure: 3
    <<: *shifted
    of:
      5 nS: {run: *three}
      10 nS: {run: {<<: *three, set: {synMechParams.inhibitory.peak_ns: 10}}}
      20 nS: {run: {<<: *three, set: {synMechParams.inhibitory.peak_ns: 20}}}
    expect: {test: rises}
  clusters_together:
    says: The two clusters' inhibitory events are themselves synchronous
    figure: 4C
    measure: cluster_synchrony
    of: {clusters: {run: *three}}
    expect: {test: above, value: 1}
    control: {says: One cell's events shifted by a random time, arguments: {shifted: true}}
    revised: >-
      It is an exact test in place of a t-test, and has another control, as the first had no values.
  separation:
    says: The mitral cells' separation does not matter
    figure: 5
    of:
      800 µm: {run: *three}
      200 µm: {run: {experiment: mctavish2012/separation, seeds: *seeds}}
    expect: {test: equivalent}
    control: {says: The second pair's spikes shifted by random times, shuffle: times, only: [200 µm]}
    revised: *equivalence

  lag:
    says: With 10 % less drive, a cell lags by about 7 ms
    figure: 6B
    measure: lag
    of: {reciprocal: {run: *unequal}}
    expect: {test: about, value: 7}
    control: *unconnected
    revised: *peak
  lag_lateral_only:
    says: With lateral inhibition only, it lags by about 3.5 ms
    figure: 6E
    measure: lag
    of: {lateral only: {run: *one_way}}
    expect: {test: about, value: 3.5}
    control: *unconnected
    revised: *peak
  lag_unconnected:
    says: Without granule cells, it does not lag
    figure: 6B
    measure: lag
    of: {unconnected: {run: *unequal_alone}}
    # The margin is a quarter of the 7 ms. All of five seeds within it is the exact test.
    expect: {test: within, low: -1.75, high: 1.75, each: true}
    control:
      says: With granule cells
      set: {popParams.granule.positions_um: [85, 95, 105, 115, 125, 885, 895, 905, 915, 925]}
    revised: *peak
    cause:
      kind: published
      brief: less drive delays a cell's spikes even without granule cells, which only sharpen the lag
      text: >-
        Without granule cells, the weaker cell's first three spikes of a sniff come 2, 6 and 12 ms
        after the other's on average, against under 1 ms with equal drive. So the correlogram has a broad hump at
        6 ms, which counts as a peak in two seeds. Positive lags outweigh negative ones by 6 to 29 %,
        more than with equal drive in every seed. With granule cells they do so threefold. The cell
        itself fires as the authors' does, within 1 ms.
  rates_unconnected:
    says: With 10 % less drive and no granule cells, the rates differ by about 19.4 %
    figure: 6D
    measure: rate_difference
    of: {unconnected: {run: *unequal_alone}}
    expect: {test: about, value: 19.4}
    control: *equal_drive
  rates_reciprocal:
    says: With reciprocal synapses, the rates differ by about 13.3 %
    figure: 6D
    measure: rate_difference
    of: {reciprocal: {run: *unequal}}
    expect: {test: about, value: 13.3}
    control: *unconnected
  rates_lateral_only:
    says: With lateral inhibition only, the rates differ by about 31.6 %
    figure: 6D
    measure: rate_difference
    of: {lateral only: {run: *one_way}}
    expect: {test: about, value: 31.6}
    control: *unconnected
  lag_grows:
    says: The lag grows in the course of a sniff
    figure: 7
    measure: lag
    of:
      after 80 ms: {run: &unequal_twelve {<<: *unequal, seeds: *twelve}, in_sniff_ms: [80, .inf]}
      before: {run: *unequal_twelve, in_sniff_ms: [0, 80]}
    expect: {test: greater}
    control: *equal_drive
    revised: >-
      The lag is that of mctavish2012.lag. It has twelve new seeds, chosen after it failed on five
      by holding in the control too, as it does in only two of eight others.

  spikes_per_sniff:
    says: A sniff gives each mitral cell 4 to 6 spikes
    source: McTavish et al. 2012, Methods
    measure: spikes_per_sniff
    of: {network: {run: *five}}
    expect: {test: within, low: 4, high: 6}
    control: &printed {says: The 8 nS that the paper prints, set: {stimSourceParams.sniffs.peak_ns: 8}}

  # The authors' release gave 2.82, 2.66 and 2.89, with 4.7 spikes a sniff.
  release.synchrony:
    says: The synchrony is that of the authors' model
    <<: *release
    of: {clusters: {run: *five}}
    expect: {test: within, low: 2.4, high: 3.2}
    control: *unconnected
  release.spikes:
    says: The spikes a sniff are those of the authors' model
    <<: *release
    measure: spikes_per_sniff
    of: {network: {run: *five}}
    expect: {test: within, low: 4.3, high: 5.1}
    control: *printed
