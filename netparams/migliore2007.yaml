# Migliore, Inzirillo and Shepherd 2007, Front Integr Neurosci 1:12. Values: ModelDB 114665.
description: Two mitral cells and fifty granule cells on a line, learning columns
sources: ["doi:10.3389/neuro.07.012.2007", "modeldb:114665"]
extends: parts/circuit.yaml

cellParams:
  mitral:
    secs:
      lateral_dendrite_*: {geom: {L: 500}}
      hillock:
        geom: # tapers only between the centres of its first and last segments
          pt3d: [[0, 0, 0, 16.917], [0, -0.833, 0, 16.917], [0, -4.167, 0, 4.583], [0, -5, 0, 4.583]]

synMechParams:
  excitatory: {peak_ns: 2}
  inhibitory: {peak_ns: 3, tau1: 1, tau2: 200}

popParams:
  mitral: {positions_um: [0, 490]}
  granule: {numCells: 50, span_um: [-5, 495]} # at 0, 10 ... 490

connParams:
  reciprocal:
    connFunc: line
    soma_contact: true # the granule cell level with a soma contacts the soma itself
    spine: {loc: 0.5, shared: true} # both mitral cells meet a granule cell on its one spine

stimSourceParams:
  sniffs: {type: Sniffs, start_ms: 2, interval_ms: 220, peak_ns: 10}

odors:
  first: [{level: 1, glomeruli: [0]}]
  both: [{level: 1, glomeruli: [0, 1]}]
