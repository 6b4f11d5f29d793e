format: 1
name: migliore2005/gap-junctions
description: Gap junctions between their tufts bring two mitral cells into step (Figure
  6)
sources: ['modeldb:43039']
duration: 300
dt: 0.025
hParams: {celsius: 35.0, v_init: -65.0, secondorder: 0}
seed: 1
form: fast
odor: none
concentration: 1.0
plasticity: false
recordCells: [mitral]
recordTraces:
  soma: {sec: soma, loc: 0.5}
weights_every_ms: 500
checkpoint_every_ms: 160
defaultThreshold: -40.0
channels:
  na:
    description: Fast sodium current
    ion: na
    parameters: {sh: 0.0}
    where: {q: 2^((celsius - 24) / 10)}
    gates:
      m:
        power: 3
        where: {alpha: '0.4 * linoid(v + 30 - sh, 7.2)', beta: '0.124 * linoid(-(v
            + 30 - sh), 7.2)'}
        inf: alpha / (alpha + beta)
        tau: max(0.02, 1 / ((alpha + beta) * q))
      h:
        power: 1
        where: {alpha: '0.03 * linoid(v + 45 - sh, 1.5)', beta: '0.01 * linoid(-(v
            + 45 - sh), 1.5)'}
        inf: 1 / (1 + exp((v + 50 - sh) / 4))
        tau: max(0.5, 1 / ((alpha + beta) * q))
  ka:
    description: A-type potassium current
    ion: k
    parameters: {}
    where: {q: 3^((celsius - 24) / 10)}
    gates:
      m:
        power: 1
        where: {}
        inf: 1 / (1 + exp(-(v - 17.5) / 14))
        tau: exp(0.075 * (v + 45)) / (0.04 * q * (1 + exp(0.1 * (v + 45))))
      h:
        power: 1
        where: {}
        inf: 1 / (1 + exp((v + 41.7) / 6))
        tau: exp(0.198 * (v + 70)) / (0.018 * q * (1 + exp(0.2 * (v + 70))))
  kdr:
    description: Delayed-rectifier potassium current
    ion: k
    parameters: {}
    where: {q: 3^((celsius - 24) / 10)}
    gates:
      m:
        power: 1
        where: {}
        inf: 1 / (1 + exp(-(v - 21) / 10))
        tau: exp(0.0275 * (v + 50)) / (0.0035 * q * (1 + exp(0.055 * (v + 50))))
mod_files: {}
cellParams:
  mitral:
    rest_mv: -65.0
    secs:
      soma:
        geom: {L: 25.0, diam: 20.0, nseg: 1, Ra: 150.0, cm: 1.8}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 8.333333333333333e-05}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.0001}
        branches: 1
      apical_dendrite:
        geom: {L: 300.0, diam: 3.0, nseg: 5, Ra: 150.0, cm: 1.8}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 8.333333333333333e-05}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.0001}
        topol: {parentSec: soma, parentX: 1.0, childX: 0.0}
        branches: 1
      tuft:
        geom: {L: 300.0, diam: 0.4, nseg: 30, Ra: 150.0, cm: 1.8}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 8.333333333333333e-05}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.0001}
        topol: {parentSec: apical_dendrite, parentX: 1.0, childX: 0.0}
        branches: 20
      lateral_dendrite_left:
        geom: {L: 100.0, diam: 2.0, nseg: 4, Ra: 150.0, cm: 1.8}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 8.333333333333333e-05}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.0001}
        topol: {parentSec: soma, parentX: 0.5, childX: 0.0}
        branches: 1
      lateral_dendrite_right:
        geom: {L: 100.0, diam: 2.0, nseg: 4, Ra: 150.0, cm: 1.8}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 8.333333333333333e-05}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.0001}
        topol: {parentSec: soma, parentX: 0.5, childX: 0.0}
        branches: 1
      hillock:
        geom:
          pt3d:
          - [0.0, 0.0, 0.0, 16.917]
          - [0.0, -0.833, 0.0, 16.917]
          - [0.0, -4.167, 0.0, 4.583]
          - [0.0, -5.0, 0.0, 4.583]
          nseg: 3
          Ra: 150.0
          cm: 1.8
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 8.333333333333333e-05}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.0001}
        topol: {parentSec: soma, parentX: 0.0, childX: 0.0}
        branches: 1
      initial_segment:
        geom: {L: 30.0, diam: 1.5, nseg: 3, Ra: 150.0, cm: 1.8}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.001}
          na: {gbar: 0.4, sh: 0.0}
          ka: {gbar: 0.04}
          kdr: {gbar: 0.0001}
        topol: {parentSec: hillock, parentX: 1.0, childX: 0.0}
        branches: 1
  granule:
    rest_mv: -65.0
    secs:
      soma:
        geom: {L: 8.0, diam: 8.0, nseg: 1, Ra: 80.0, cm: 4.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.00013333333333333334}
          na: {gbar: 0.04, sh: 15.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.006}
        branches: 1
      radial_dendrite:
        geom: {L: 150.0, diam: 0.5, nseg: 10, Ra: 80.0, cm: 4.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.00013333333333333334}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
        topol: {parentSec: soma, parentX: 1.0, childX: 0.0}
        branches: 1
      distal_dendrite:
        geom: {L: 100.0, diam: 0.4, nseg: 10, Ra: 80.0, cm: 4.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.00013333333333333334}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
        topol: {parentSec: radial_dendrite, parentX: 0.8, childX: 0.0}
        branches: 1
synMechParams: {}
popParams:
  mitral:
    cellType: mitral
    positions_um: [0.0, 50.0]
    glomeruli: 1
    in_bulb: false
connParams:
  tufts:
    preConds: {pop: mitral}
    postConds: {pop: mitral}
    gapJunction: true
    sisters: false
    weight: 0.0074
    preSec: tuft
    preLoc: 0.95
    sec: tuft
    loc: 0.95
stimSourceParams:
  first: {type: IClamp, del: 0.0, dur: 1000000.0, amp: 0.4}
  second: {type: IClamp, del: 10.0, dur: 1000000.0, amp: 0.4}
stimTargetParams:
  first:
    sec: tuft
    loc: 0.25
    source: first
    conds:
      pop: mitral
      cellList: [0]
  second:
    sec: tuft
    loc: 0.25
    source: second
    conds:
      pop: mitral
      cellList: [1]
odors: {}
sizeX: 100.0
sizeY: 100.0
sizeZ: 100.0
