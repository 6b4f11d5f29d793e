description: Do tufted cells have more gain than the mitral cells of 2018? (its cells; no figure)
sources: ["modeldb:240116"]
extends: [parts/channels, parts/tufted-cell, morphologies/bulb]
duration: 500
dt: 0.025
hParams: {celsius: 35, v_init: -55}
defaultThreshold: -40

cellParams:
  mitral: # as that release has it
    like: tufted
    morphology: {recipe: mitral}
    secs:
      soma: &membrane {mechs: {na: {sh: 10}, ks: null, kdr: {gbar: 0.001}}}
      apical_dendrite: *membrane
      tuft: *membrane
      lateral_dendrite: *membrane
      hillock: *membrane
      initial_segment: &excitable {mechs: {na: {gbar: 2.5, sh: 10}, kdr: {gbar: 0.001}}}
      node_1: *excitable
      node_2: *excitable
      node_3: *excitable
      node_4: *excitable
      node_5: *excitable

# Outside a bulb the cells of a population are alike, so these are four copies of one cell of each
# type. The seed decides their shapes.
popParams:
  mitral: {cellType: mitral, positions_um: [0, 0, 0, 0]}
  tufted: {cellType: tufted, positions_um: [0, 0, 0, 0]}

stimSourceParams: # nA
  probe: {<<: &step {type: IClamp, del: 0, dur: 500}, amp: -0.001} # for the input resistance
  weak: {<<: *step, amp: 0.1}
  middle: {<<: *step, amp: 0.2}
  strong: {<<: *step, amp: 0.3}

stimTargetParams: # cellList counts through both populations
  probe: {source: probe, conds: {pop: &both [mitral, tufted], cellList: [0, 4]}}
  weak: {source: weak, conds: {pop: *both, cellList: [1, 5]}}
  middle: {source: middle, conds: {pop: *both, cellList: [2, 6]}}
  strong: {source: strong, conds: {pop: *both, cellList: [3, 7]}}

recordCells: [all]
recordTraces:
  soma: {sec: soma, loc: 0.5}
