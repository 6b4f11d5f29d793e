description: How much of a step into one soma reaches the other? Four pairs, from weakly to strongly joined (no figure)
extends: migliore2005
duration: 200

popParams:
  mitral: {positions_um: [0, 50, 500, 550, 1000, 1050, 1500, 1550], glomeruli: 4}

connParams:
  tufts:
    connList: [[0, 1], [2, 3], [4, 5], [6, 7]]
    weight: [0.00037, 0.002, 0.0074, 0.02]

stimSourceParams:
  step: {type: IClamp, del: 0, dur: 1000000, amp: -0.3}

stimTargetParams:
  step: {source: step, conds: {pop: mitral, cellList: [0, 2, 4, 6]}, sec: soma, loc: 0.5}

recordCells: [mitral]
