# Slice recordings from the bulb's cells, study by study: each one's protocol, and what it measured,
# as mean, SD and number of cells. docs/ranking.md explains the keys.
#
# The figures are the studies' own. We take them, and the protocols, from the ranking of Birgiolas
# 2019 (github.com/JustasB/OlfactoryBulb, MIT). Where a study says only whether something happens,
# he enters 0 or 1 with an SD of 1.
mitral:
  Burton and Urban 2014:
    <<: &burton {celsius: 37, step_ms: 2000, test_mv: -103, train_hz: 20}
    measured:
      rest_mv: [-66.9, 4, 35]
      input_resistance_megohm: [94.3, 40.5, 35]
      time_constant_ms: [21.3, 9.4, 35]
      capacitance_pf: [236.4, 94.6, 35]
      sag_mv: [-2, 2.6, 35]
      rebound: [0, 1, 35]
      rheobase_pa: [111.4, 55.7, 35]
      threshold_mv: [-55.2, 3, 10]
      amplitude_mv: [76.2, 5.4, 10]
      half_width_ms: [1.06, 0.2, 10]
      ahp_mv: [14.8, 3.2, 10]
      ahp_time_ms: [58.2, 77.5, 35]
      interval_cv: [0.45, 0.29, 35]
      accommodation_hz: [-9.43, 17.83, 35]
      accommodation_time_ms: [398, 562, 35]
      gain_hz_per_na: [196, 76, 35]
  Yu et al. 2015:
    step_ms: 2000
    test_mv: -103.5
    sag_at_ms: 120
    train_hz: 30
    threshold_at: third_derivative
    ahp_within_ms: 100
    ahp_time_to: least
    measured:
      rest_mv: [-71.2, 5.5, 48]
      input_resistance_megohm: [128.2, 53.4, 48]
      time_constant_ms: [28.1, 16.5, 48]
      capacitance_pf: [235.1, 137.1, 48]
      sag_mv: [-3.8, 4.1, 45]
      threshold_mv: [-46.8, 8.7, 48]
      peak_mv: [16.4, 9, 48]
      amplitude_mv: [63.2, 10.4, 48]
      half_width_ms: [1.2, 0.2, 48]
      ahp_mv: [19.5, 6.2, 48]
      ahp_time_ms: [5.2, 1.8, 48]
      interval_cv: [0.31, 0.33, 48]
  Zibman et al. 2011:
    celsius: 22
    step_ms: 500
    train_pa: 100
    measured:
      input_resistance_megohm: [299, 135, 35]
      time_constant_ms: [42.5, 16.1, 35]
      accommodation_hz: [15.9, 24.5, 35]
      accommodation_time_ms: [113, 58.8, 35]
  Abraham et al. 2010:
    celsius: 24.5
    measured: {rest_mv: [-57, 17, 29], input_resistance_megohm: [59, 30, 29]}
  Shpak et al. 2012:
    celsius: 22
    measured: {rest_mv: [-74.65, 2.7, 20], input_resistance_megohm: [240, 110, 20]}
  Hovis et al. 2010:
    measured: {input_resistance_megohm: [19, 7, 5], time_constant_ms: [14, 4.5, 5]}
  Christie et al. 2005:
    celsius: 33.5
    measured: {input_resistance_megohm: [68, 21.9, 30]}
  Fukunaga et al. 2012:
    celsius: 36
    measured: {input_resistance_megohm: [76.2, 22.3, 3]}
  Angelo et al. 2012:
    celsius: 36
    step_ms: 1500
    test_mv: -103.5
    measured: {sag_mv: [-3.43, 5.8, 105]}
  Hu et al. 2016:
    <<: &hu {celsius: 32, test_mv: -103.5}
    measured: {sag_mv: [-5, 2.93, 6]}
  Johnson and Delaney 2010:
    step_ms: 4000
    test_pa: -300
    measured: {rebound: [0, 1, 35]}

tufted:
  Burton and Urban 2014:
    <<: *burton
    measured:
      rest_mv: [-68.5, 4.7, 28]
      input_resistance_megohm: [111.8, 51.6, 28]
      time_constant_ms: [18.8, 8.6, 28]
      capacitance_pf: [188.8, 110, 28]
      sag_mv: [-4.4, 6.1, 28]
      rebound: [1, 1, 28]
      rheobase_pa: [94.6, 49.7, 28]
      threshold_mv: [-55.5, 2.9, 12]
      amplitude_mv: [72.1, 5.5, 12]
      half_width_ms: [0.87, 0.1, 12]
      ahp_mv: [16.8, 3.3, 12]
      ahp_time_ms: [20.5, 20.1, 28]
      interval_cv: [0.8, 0.43, 28]
      accommodation_hz: [-20.2, 19.1, 28]
      accommodation_time_ms: [585, 664, 28]
      gain_hz_per_na: [406, 144, 28]
  Fukunaga et al. 2012:
    celsius: 36
    measured: {input_resistance_megohm: [89.8, 34.8, 6]}

granule:
  Burton and Urban 2015:
    <<: *burton
    celsius: 32
    measured:
      rest_mv: [-84.2, 8.5, 40]
      input_resistance_megohm: [603.2, 363.4, 32]
      time_constant_ms: [27.3, 13.2, 28]
      capacitance_pf: [46.1, 11.7, 28]
      rebound: [0, 1, 1]
      rheobase_pa: [37.1, 21.2, 31]
      threshold_mv: [-41.9, 7.8, 31]
      amplitude_mv: [55.2, 12, 31]
      half_width_ms: [1, 0.19, 31]
      accommodation_hz: [0, 1, 1]
      gain_hz_per_na: [860, 330, 30]
  Stroh et al. 2012:
    celsius: 21
    measured:
      rest_mv: [-92, 4, 17]
      input_resistance_megohm: [1070, 390, 20]
      adp_depth_mv: [0, 2, 49]
      adp_time_ms: [42, 22, 49]
  Hu et al. 2016:
    <<: *hu
    measured: {sag_mv: [-4.6, 1.56, 5]}
