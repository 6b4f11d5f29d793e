description: Do segments of 5 µm change the weights? (Figure S2)
extends: yu2013/small
odor: k3-3
duration: 10000

cellParams:
  mitral:
    secs:
      soma: {geom: {nseg: 5}}
      apical_dendrite: {geom: {nseg: 60}}
      tuft: {geom: {nseg: 60}}
      lateral_dendrite_*: {geom: {nseg: 300}}
      initial_segment: {geom: {nseg: 6}}
  granule:
    secs:
      radial_dendrite: {geom: {nseg: 30}}
      distal_dendrite: {geom: {nseg: 20}}
