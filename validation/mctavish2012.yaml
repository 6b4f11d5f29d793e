# Claims about synchrony. docs/validation.md explains the keys.
title: "McTavish et al. 2012: synchrony"
defaults: {model: mctavish2012, source: McTavish et al. 2012, measure: synchrony}

shared:
  - &five {experiment: mctavish2012/synchrony, seeds: 5}
  - &three {experiment: mctavish2012/proximal-clusters, seeds: 5}
  - &scattered {experiment: mctavish2012/shuffled-clusters, seeds: 5}
  - &none {experiment: mctavish2012/no-granule-cells, seeds: 5}
  - &unequal {experiment: mctavish2012/unequal-drive, seeds: 5}
  - &one_way {experiment: mctavish2012/one-way-synapses, seeds: 5}
  - &unequal_alone {<<: *unequal, set: {popParams.granule.positions_um: []}}
  - &unconnected {says: No granule cells, run: *none}
  - &unequal_unconnected {says: No granule cells, run: *unequal_alone}
  - &reciprocal {says: With granule cells, run: *unequal}
  - &release {evidence: release, source: ModelDB 144054}

claims:
  synchrony:
    says: Granule cell clusters at the somata make two mitral cells more synchronous
    figure: 2B
    tier: quick
    of: # a fifth of the paper's duration, to be quick
      clusters: {run: {<<: *five, seeds: 3, set: &short {duration: 4000}}}
      none: {run: &short_none {<<: *none, seeds: 3, set: *short}}
    expect: {test: greater}
    control: {says: No granule cells, run: *short_none}
  better_than_distal:
    says: Clusters of three at the somata synchronise better than distal ones
    figure: 2B
    <<: &better {expect: {test: greater}, control: *unconnected}
    of: {proximal: {run: *three}, distal: {run: {experiment: mctavish2012/distal-clusters, seeds: 5}}}
  better_than_middle:
    says: Clusters of three at the somata synchronise better than ones in the middle
    figure: 2B
    <<: *better
    of: {proximal: {run: *three}, middle: {run: {experiment: mctavish2012/middle-clusters, seeds: 5}}}
  better_than_shuffled:
    says: Clusters of three at the somata synchronise better than shuffled ones
    figure: 2D
    <<: *better
    of: {proximal: {run: *three}, shuffled: {run: *scattered}}
  six_as_14:
    says: Six clustered granule cells do about as well as 14 shuffled ones
    figure: 2E
    <<: &as_well
      expect: {test: ratio, value: 1}
      control: {<<: *unconnected, only: [shuffled]}
    of:
      clustered: {run: *three}
      shuffled: {run: {<<: *scattered, set: {popParams.granule.clusters.cells: 7}}}
  six_as_18:
    says: Six clustered granule cells do about as well as 18 shuffled ones
    figure: 2E
    <<: *as_well
    of:
      clustered: {run: *three}
      shuffled: {run: {<<: *scattered, set: {popParams.granule.clusters.cells: 9}}}
  doubles:
    says: The network about doubles the synchrony
    figure: 2F
    of: {clusters: {run: *five}, none: {run: *none}}
    expect: {test: ratio, value: 2}
    control: *unconnected
  wider_clusters:
    says: Synchrony rises with the width of the clusters
    figure: 3
    of:
      one cell: {run: {<<: *three, set: {popParams.granule.clusters.cells: 1}}}
      three: {run: *three}
      five: {run: *five}
    expect: {test: rises}
    control: *unconnected
  stronger_inhibition:
    says: Synchrony rises with the strength of inhibition
    figure: 3
    of:
      5 nS: {run: *three}
      10 nS: {run: {<<: *three, set: {synMechParams.inhibitory.peak_ns: 10}}}
      20 nS: {run: {<<: *three, set: {synMechParams.inhibitory.peak_ns: 20}}}
    expect: {test: rises}
    control: *unconnected
  clusters_together:
    says: The two clusters' inhibitory events are themselves synchronous
    figure: 4C
    measure: cluster_synchrony
    of: {clusters: {run: *three}}
    expect: {test: above, value: 1}
    control: *unconnected
  separation:
    says: The mitral cells' separation does not matter
    figure: 5
    of: {800 µm: {run: *three}, 200 µm: {run: {experiment: mctavish2012/separation, seeds: 5}}}
    expect: {test: ratio, value: 1}
    control: {<<: *unconnected, only: [200 µm]}

  lag:
    says: With 10 % less drive, a cell lags by about 7 ms
    cause:
      kind: us
      text: >-
        The lag is as published. The claim fails because its control passes by chance: without
        granule cells the correlogram is nearly flat, and the place of its highest point averages
        6.5 ms.
    figure: 6B
    measure: lag
    of: {reciprocal: {run: *unequal}}
    expect: {test: about, value: 7}
    control: *unequal_unconnected
  lag_lateral_only:
    says: With lateral inhibition only, it lags by about 3.5 ms
    caveat: Its control says little, as the lag without granule cells is noise.
    figure: 6E
    measure: lag
    of: {lateral only: {run: *one_way}}
    expect: {test: about, value: 3.5}
    control: *unequal_unconnected
  lag_unconnected:
    says: Without granule cells, it does not lag
    cause:
      kind: us
      text: >-
        Our measure takes the correlogram's highest point, however low it is. Here the correlogram
        stays between 0.96 and 1.44, against a peak of 2.3 with granule cells, so the lags of −6.5
        to 13.5 ms are noise. That is what the paper reports, and our test cannot show it.
    figure: 6B
    measure: lag
    of: {unconnected: {run: *unequal_alone}}
    expect: {test: within, low: -1.75, high: 1.75} # a quarter of the 7 ms
    control: *reciprocal
  rates_unconnected:
    says: With 10 % less drive and no granule cells, the rates differ by about 19.4 %
    figure: 6D
    measure: rate_difference
    of: {unconnected: {run: *unequal_alone}}
    expect: {test: about, value: 19.4}
    control: {says: Equal drive, run: *none}
  rates_reciprocal:
    says: With reciprocal synapses, the rates differ by about 13.3 %
    figure: 6D
    measure: rate_difference
    of: {reciprocal: {run: *unequal}}
    expect: {test: about, value: 13.3}
    control: *unequal_unconnected
  rates_lateral_only:
    says: With lateral inhibition only, the rates differ by about 31.6 %
    figure: 6D
    measure: rate_difference
    of: {lateral only: {run: *one_way}}
    expect: {test: about, value: 31.6}
    control: *unequal_unconnected
  lag_grows:
    says: The lag grows in the course of a sniff
    figure: 7
    measure: lag
    of:
      after 80 ms: {run: *unequal, in_sniff_ms: [80, .inf]}
      before: {run: *unequal, in_sniff_ms: [0, 80]}
    expect: {test: greater}
    control: {says: Equal drive, run: *five}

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
