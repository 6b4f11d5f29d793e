description: Do tufted cells have more gain than the mitral cells of 2018? (its cells; no figure)
sources: ["modeldb:240116"]
extends: [parts/channels, parts/tufted-cell, morphologies/bulb]
duration: 500
dt: 0.025
hParams: {celsius: 35, v_init: -55}
defaultThreshold: -40

bulb:
  glomeruli: {positions_um: [[905, 1016, 818]]}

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

popParams:
  mitral: {cellType: mitral, in_bulb: true, per_glomerulus: 5}
  tufted: {cellType: tufted, in_bulb: true, per_glomerulus: 5}

stimSourceParams:
  step: {type: IClamp, del: 0, dur: 500, amp: 0.2} # nA; sweep it from 0.1 to 0.3

stimTargetParams:
  step: {source: step, conds: {pop: [mitral, tufted]}}

recordTraces:
  soma: {sec: soma, loc: 0.5}
