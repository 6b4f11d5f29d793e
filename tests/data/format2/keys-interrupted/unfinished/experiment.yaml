format: 1
name: keys
description: A sample of the stored formats, with each of NetPyNE's keys whose meaning
  has changed
duration: 40
dt: 0.025
hParams: {celsius: 6.3, v_init: -65.0, secondorder: 0}
seed: 1
form: fast
odor: none
concentration: 1.0
plasticity: true
recordCells: [0]
recordTraces:
  soma: {sec: soma, loc: 0.5}
weights_every_ms: 500
checkpoint_every_ms: 20
defaultThreshold: 0.0
channels: {}
mod_files: {}
cellParams:
  ball:
    secs:
      soma:
        geom: {L: 20.0, diam: 20.0, nseg: 1, Ra: 35.4, cm: 1.0}
        ions: {}
        mechs:
          hh: {}
        branches: 1
      twig:
        geom: {L: 20.0, diam: 2.0, nseg: 1, Ra: 35.4, cm: 1.0}
        ions: {}
        mechs:
          pas: {g: 0.0001, e: -65.0}
        topol: {parentSec: soma, parentX: 1.0, childX: 0.0}
        branches: 1
synMechParams:
  fast: {mod: ExpSyn, tau: 2.0, e: 0.0}
  slow: {mod: ExpSyn, tau: 20.0, e: 0.0}
popParams:
  upper:
    cellType: ball
    numCells: 3
    in_bulb: false
    yRange: [0.0, 100.0]
  mitral:
    cellType: ball
    numCells: 4
    in_bulb: false
    yRange: [250.0, 350.0]
connParams:
  drawn:
    preConds: {pop: upper}
    postConds: {pop: mitral}
    probability: 0.6
    synMech: [fast, slow]
    weight: uniform(0.001, 0.002)
    delay: uniform(1, 5)
    synMechWeightFactor: [1.0, 0.1]
    sec: soma
    synsPerConn: 2
  listed:
    preConds: {pop: upper}
    postConds: {pop: mitral}
    probability: 0.6
    synMech: [fast, slow]
    weight: [0.002, 0.001]
    delay: 1.0
    synMechWeightFactor: [1.0, 0.1]
    sec: [twig, twig, soma]
    synsPerConn: 1
  single:
    preConds:
      pop: [mitral, upper]
      cellType: ball
    postConds: {pop: upper}
    connList:
    - [0, 1]
    - [0, 1]
    - [5, 2]
    synMech: fast
    weight: uniform(0.002, 0.004)
    delay: 1.0
    synMechWeightFactor: [0.5]
    sec: soma
    synsPerConn: 1
stimSourceParams:
  noise: {type: NetStim, rate: 60.0, noise: 1.0, start: 0.0, number: 1000000000.0}
  step: {type: IClamp, del: 5.0, dur: 30.0, amp: 0.2}
stimTargetParams:
  first:
    sec: [soma, twig]
    loc: 0.5
    source: noise
    conds: {pop: upper}
    synMech: fast
    weight: 0.002
  second:
    sec: soma
    loc: 0.5
    source: noise
    conds: {pop: upper}
    synMech: fast
    weight: 0.002
  step:
    sec: soma
    loc: 0.5
    source: step
    conds:
      pop: [mitral, upper]
      cellList: [2, 4]
      cellType: ball
      y: [0.0, 200.0]
odors: {}
sizeX: 100.0
sizeY: 400.0
sizeZ: 100.0
