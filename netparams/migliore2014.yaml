# Migliore, Cavarretta, Hines and Shepherd 2014, Front Comput Neurosci 8:50. Values: ModelDB 151681,
# but for the synapses' peaks, which are from the paper's Table 1.
description: A layered bulb in three dimensions, with a different mitral cell at every position
sources: ["doi:10.3389/fncom.2014.00050", "modeldb:151681"]
extends: [parts/circuit.yaml, morphologies/bulb, morphologies/mitral]

second_order_dt: 0.1 # ms; ours, and as accurate as the published step. See docs/model.md.

recipe:
  diameter: # the cells of 2014 have normal noise about the recipe's diameters
    noise:
      sd: {least_um: 0.3 * 0.6, extra_um: 0.3 * 1.5, decay_per_um: 0.003}
      within_um: [0.2, 3]

cellParams:
  mitral:
    rest_mv: null # the leak reverses at -65, and the cell rests near -67.3
    morphology:
      segment_um: 20
      tuft_inputs: 5 # a traced tuft's many branches share the input of this many grown ones
    secs:
      # These four take their shapes from the morphology. The axon is the canonical cell's.
      soma: {geom: &grown {L: null, diam: null, nseg: null}, mechs: {na: {sh: 0}}}
      apical_dendrite: {geom: *grown, topol: null}
      tuft: {geom: *grown, topol: null, branches: null}
      lateral_dendrite_*: null
      lateral_dendrite:
        geom: {Ra: 150}
        ions: {na: {e: 50}, k: {e: -90}}
        mechs: {na: {gbar: 0.04, sh: 10}, ka: {gbar: 0.004}}
      "*": {geom: {cm: 0.7}, mechs: {pas: {g: 0.0001, e: -65}, kdr: {gbar: 0.001}}}
      hillock: &axon {mechs: {pas: {g: 0.001}, na: {gbar: 0.8, sh: 0}, ka: {gbar: 0.08}}}
      initial_segment: *axon
  granule:
    rest_mv: null
    secs:
      "*": &leak {mechs: {pas: {e: -65}}}
      distal_dendrite: {geom: {L: 250, nseg: 26}}

synMechParams:
  excitatory: {peak_ns: 1, learning: &slower {half: 50, slope: 10}} # the full bulb takes the release's 0.1 nS
  inhibitory: {peak_ns: 10, tau1: 1, tau2: 100, learning: *slower} # and its 5 nS

popParams:
  mitral: {in_bulb: true}
  granule:
    in_bulb: true
    grid_um: 25 # only the sites that get a synapse have a cell
    radial: {sec: radial_dendrite, segment_um: 15} # as long as the way out of the mitral layer

connParams:
  reciprocal:
    connFunc: geometric
    dendrites: null
    um_per_synapse: 10 # the paper also tries 2 and 20
    # On each axis, from the line between the synapse and the bulb's centre. The authors take two
    # steps of the grid from that line rounded to the grid, which is two and a half steps.
    search_um: 2.5 * 25
    contacts_per_pair: 5 # at most
    spine_jitter_um: 25 # the SD of a spine's place about its synapse's height above the mitral layer
    spine: {loc: [0, 1], fold: true, neck: *leak, head: *leak} # `loc` is for phantoms
    # The paper's network with phantoms has 3,414,771 excitatory synapses on 69,013 granule cells.
    phantoms: {enabled: false, fill_to: 50, rate_hz: 10}

stimSourceParams:
  sniffs: {type: Sniffs, rate_hz: [2, 10], peak_ns: 4, spread: 0.3} # the paper prints 0.65 nS

stimTargetParams:
  odor: {loc: 0.1} # of each tuft branch, and each has the whole peak

weights_every_ms: 1000
