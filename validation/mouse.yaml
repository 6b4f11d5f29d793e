# Claims about the cells of the model `mouse`. docs/validation.md explains the keys.
title: Mouse cells
about: >-
  Our own cells, on the public ranking of 51 models, where lower is better. They are fitted to its
  measurements, as its best models are, so only the scores on what was left out are predictions.
defaults: {model: mouse, source: Birgiolas 2019, evidence: animals}
topics:
  better scores than any published cell: [ranking.]
  spikes along the lateral dendrites: [reach.]

shared:
  - &fine {dt: 0.005, hParams.secondorder: 2}
  - &left_out {extends: [parts/mouse-left-out, parts/periglomerular, parts/background]}
  - &ranked
    measure: ranking_score
    own_control: It sets a single cell against measured values, and has no network to take away.
  - &reach
    source: Xiong and Chen 2002, as Migliore et al. 2007 cite them
    measure: reach
    expect: {test: within, low: 0.75}
  - &driven {experiment: mouse/glomerulus, seeds: [11], set: {duration: 400}, size: {compartments: 187000, synapses: 14000}}

claims:
  ranking.mitral:
    <<: *ranked
    says: The mitral cell scores under the best published one, at the default step and at a fine one
    of: {default step: {cell: mitral}, fine step: {cell: mitral, set: *fine}}
    expect: {test: within, high: 2.27}
    caveat: It is fitted to these studies. mouse.left_out.mitral has a prediction.
  ranking.tufted:
    <<: *ranked
    says: The tufted cell scores under the best published one, at the default step and at a fine one
    of: {default step: {cell: tufted}, fine step: {cell: tufted, set: *fine}}
    expect: {test: within, high: 3.33}
    caveat: It is fitted to these studies, and none was left out, as one has all but one of the measurements.
  ranking.granule:
    <<: *ranked
    says: The granule cell scores under the best published one, at the default step and at a fine one
    of: {default step: {cell: granule}, fine step: {cell: granule, set: *fine}}
    expect: {test: within, high: 2.21}
    caveat: It is fitted to these studies. mouse.left_out.granule has a prediction.
  left_out.mitral:
    says: The score on Yu et al. 2015 alone, of the mitral cell that was fitted without it and of the final one
    measure: ranking_score
    of:
      left out: {cell: mitral, study: Yu et al. 2015, set: *left_out}
      fitted: {cell: mitral, study: Yu et al. 2015}
  left_out.granule:
    says: The score on Stroh et al. 2012 alone, of the granule cell that was fitted without it and of the final one
    measure: ranking_score
    of:
      left out: {cell: granule, study: Stroh et al. 2012, set: *left_out}
      fitted: {cell: granule, study: Stroh et al. 2012}
  shapes.mitral:
    says: The scores of the mitral membrane on five shapes that it was not fitted on
    measure: ranking_score
    of:
      seed 2: {cell: mitral, set: {seed: 2}}
      seed 3: {cell: mitral, set: {seed: 3}}
      seed 4: {cell: mitral, set: {seed: 4}}
      seed 5: {cell: mitral, set: {seed: 5}}
      seed 6: {cell: mitral, set: {seed: 6}}
  shapes.tufted:
    says: The scores of the tufted membrane on five shapes that it was not fitted on
    measure: ranking_score
    of:
      seed 2: {cell: tufted, set: {seed: 2}}
      seed 3: {cell: tufted, set: {seed: 3}}
      seed 4: {cell: tufted, set: {seed: 4}}
      seed 5: {cell: tufted, set: {seed: 5}}
      seed 6: {cell: tufted, set: {seed: 6}}
  reach.mitral:
    <<: *reach
    says: A mitral cell's spikes get to its synapses beyond 300 µm
    of: {mitral: {run: *driven, population: mitral}}
    control:
      says: No sodium channels in the lateral dendrites
      set: {cellParams.mouse_mitral.secs.lateral_dendrite.mechs.na.gbar: 0}
  reach.tufted:
    <<: *reach
    says: A tufted cell's spikes get to its synapses beyond 300 µm
    of: {tufted: {run: *driven, population: tufted}}
    control:
      says: No sodium channels in the lateral dendrites
      set: {cellParams.mouse_tufted.secs.lateral_dendrite.mechs.na.gbar: 0}
    caveat: It is one seed, and rests on the fitted inputs. With sniffs of 4.7 nS and a background of 0.975 nS it is 0.66, which fails.
