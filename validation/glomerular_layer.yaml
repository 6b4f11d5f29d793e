# Claims about the glomerular layer. docs/validation.md explains the keys.
title: The glomerular layer
about: A transform of 18 measured odors on 127 glomeruli, after Cavarretta et al. 2016. It is off by default.
defaults: {model: migliore2014, source: ModelDB 240116, evidence: release}
topics:
  the release's counts and correlations: [active, correlation, concentration]
  decorrelation by contrast enhancement: [decorrelates]

shared:
  - &contrast {set: {glomerular_layer: contrast, concentration: 1000000}}
  - &normalised {set: {glomerular_layer: normalised, concentration: 1000000}}
  - &receptors {set: {glomerular_layer: receptors, concentration: 1000000}}
  - &uninhibited {says: No inhibition within a glomerulus, set: {glomerular_layer_params.inhibition: 0}}

claims:
  active:
    says: At saturation an odor drives as many glomeruli as in the release
    measure: driven_glomeruli
    of: {contrast: *contrast}
    expect: {test: about, value: 31.5, share: 0.01}
    control: *uninhibited
    caveat: The receptors' two constants were fitted to the release's tables.
  correlation:
    says: At saturation two odors are as alike as in the release
    measure: odor_correlation
    of: {contrast: *contrast}
    expect: {test: about, value: 0.229, share: 0.01}
    control: *uninhibited
  concentration:
    says: At a concentration of 3 an odor drives as many glomeruli as in the release
    measure: driven_glomeruli
    of: {contrast: {set: {glomerular_layer: contrast, concentration: 3}}}
    expect: {test: about, value: 16.8, share: 0.01}
    control: *uninhibited
  decorrelates:
    says: Normalisation makes odors less alike, and contrast enhancement does so further
    measure: odor_correlation
    of: {receptors: *receptors, normalised: *normalised, contrast: *contrast}
    expect: {test: greater, over: values}
    control: *uninhibited
    caveat: >-
      This is about the input alone. The paper's claim, that granule cells decorrelate odors only
      after this layer, needs the whole bulb to learn, and is not judged.
