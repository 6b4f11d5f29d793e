description: A sample of the stored formats, with each of NetPyNE's keys whose meaning has changed
duration: 40
checkpoint_every_ms: 20
dt: 0.025
hParams: {celsius: 6.3, v_init: -65}
defaultThreshold: 0
sizeY: 400
cellParams:
  ball:
    secs:
      soma: {geom: {L: 20, diam: 20}, mechs: {hh: {}}}
      twig: {geom: {L: 20, diam: 2}, topol: {parentSec: soma}, mechs: {pas: {g: 0.0001, e: -65}}}
popParams:
  upper: {cellType: ball, numCells: 3, yRange: [0, 100]}
  mitral: {cellType: ball, numCells: 4, yRange: [250, 350]}
synMechParams:
  fast: {mod: ExpSyn, tau: 2, e: 0}
  slow: {mod: ExpSyn, tau: 20, e: 0}
connParams:
  drawn:
    preConds: {pop: upper}
    postConds: {pop: mitral}
    probability: 0.6
    synMech: [fast, slow]
    synMechWeightFactor: [1, 0.1]
    weight: uniform(0.001, 0.002)
    delay: uniform(1, 5)
    synsPerConn: 2
  listed:
    preConds: {pop: upper}
    postConds: {pop: mitral}
    probability: 0.6
    synMech: [fast, slow]
    synMechWeightFactor: [1, 0.1]
    weight: [0.002, 0.001]
    sec: [twig, twig, soma]
  single:
    preConds: {cellType: ball}
    postConds: {pop: upper}
    connList: [[0, 1], [0, 1], [5, 2]]
    synMech: fast
    synMechWeightFactor: [0.5]
    weight: uniform(0.002, 0.004)
stimSourceParams:
  noise: {type: NetStim, rate: 60, noise: 1}
  step: {type: IClamp, del: 5, dur: 30, amp: 0.2}
stimTargetParams:
  first: {source: noise, conds: {pop: upper}, sec: [soma, twig], synMech: fast, weight: 0.002}
  second: {source: noise, conds: {pop: upper}, synMech: fast, weight: 0.002}
  step: {source: step, conds: {cellType: ball, y: [0, 200], cellList: [2, 4]}}
recordCells: [0]
recordTraces: {soma: {}}
