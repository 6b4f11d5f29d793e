# Migliore, Hines and Shepherd 2005. Values: ModelDB 43039.
description: Two sister mitral cells whose tufts are joined by gap junctions
sources: ["modeldb:43039"]
extends: parts/circuit.yaml

cellParams:
  mitral:
    secs:
      tuft: {geom: {nseg: 30}}
      lateral_dendrite_*: {geom: {L: 100, nseg: 4}}
      hillock:
        geom: # tapers only between the centres of its first and last segments
          pt3d: [[0, 0, 0, 16.917], [0, -0.833, 0, 16.917], [0, -4.167, 0, 4.583], [0, -5, 0, 4.583]]
      initial_segment: {mechs: {na: {gbar: 0.4}, ka: {gbar: 0.04}}}

popParams:
  mitral: {positions_um: [0, 50], glomeruli: 1} # the places are ours, and change no result
  granule: null

synMechParams: {excitatory: null, inhibitory: null, odor: null}
stimTargetParams: {odor: null}

connParams:
  reciprocal: null
  tufts:
    gapJunction: true
    preConds: {pop: mitral}
    postConds: {pop: mitral}
    preSec: tuft
    preLoc: 0.95
    sec: tuft
    loc: 0.95
    weight: 20 * 0.00037 # µS; the release has one on each branch, and our one section stands for 20

plasticity: false
