description: A thinned bulb of mouse cells fires without an odor, and under two drugs (no figure)
extends: [mouse, parts/thin-bulb]

cellParams:
  mouse_granule: {secs: {distal_dendrite: {geom: {nseg: 4}}}}

popParams:
  tufted: {per_glomerulus: 1}
  periglomerular: {per_glomerulus: 1}

synMechParams: # each cell gets what it would in the whole circuit
  inhibitory: {peak_ns: 4 * 3}
  tuft_excitatory: {peak_ns: 15/2 * 2/5}
  tuft_inhibitory: {peak_ns: 16}

phases:
  - {name: settling, duration: 1000}
  - {name: spontaneous, duration: 20000}
  - name: bicuculline
    duration: 6000
    set: {synMechParams.inhibitory.peak_ns: 0, synMechParams.tuft_inhibitory.peak_ns: 0}
  - name: muscimol
    duration: 6000
    set: {synMechParams.inhibitory.peak_ns: 24, synMechParams.tuft_inhibitory.peak_ns: 32}
