description: A thinned bulb fires without an odor, and under two drugs (no figure)
extends: [migliore2014, parts/thin-bulb, parts/background]

cellParams:
  mitral: {morphology: {segment_um: 40}}
  granule: {secs: {distal_dendrite: {geom: {nseg: 8}}}}

popParams:
  granule: {grid_um: 75} # as they fill the whole layer here

synMechParams:
  inhibitory: {peak_ns: 4 * 10}

# Both are fitted: see docs/animals.md.
stimSourceParams: {sniffs: {peak_ns: 12}}
stimTargetParams: {tuft_background: {weight: 0.0063}}

phases:
  - {name: settling, duration: 1000}
  - {name: spontaneous, duration: 20000}
  - {name: bicuculline, duration: 6000, set: {synMechParams.inhibitory.peak_ns: 0}}
  - {name: muscimol, duration: 6000, set: {synMechParams.inhibitory.peak_ns: 80}}
