# McTavish, Migliore, Shepherd and Hines 2012, Front Comput Neurosci 6:3. Values: ModelDB 144054.
description: Two mitral cells that share clusters of granule cells, with fixed weights
sources: ["doi:10.3389/fncom.2012.00003", "modeldb:144054"]
extends: parts/circuit.yaml

cellParams:
  mitral:
    secs:
      tuft: {branches: 10, geom: {L: 200, diam: 1}}
      lateral_dendrite_*: {geom: {L: 1000}}

synMechParams:
  excitatory: {peak_ns: 1.5} # the paper prints 5
  inhibitory: {peak_ns: 5, tau1: 0.1, tau2: 4}

popParams:
  mitral: {positions_um: [100, 900]}
  granule: {positions_um: [85, 95, 105, 115, 125, 885, 895, 905, 915, 925]}

connParams:
  reciprocal:
    connFunc: line
    spine: {loc: 0.5}
    excitatory: {initial_state: 50}
    inhibitory: {initial_state: 50}

# The release leaves the learning rule running, but its weights stay full.
plasticity: false

stimSourceParams:
  sniffs:
    type: Sniffs
    interval_ms: [150, 250]
    latency_ms: [0, 15]
    peak_ns: 5.5 # the paper prints 8
    spread: 0.05

odors:
  both: [{level: 1, glomeruli: [0, 1]}]
