format: 3
name: ring
description: A sample of the stored formats, on a ring
based_on: yu2013/small
sources: ['doi:10.1371/journal.pcbi.1003014', 'modeldb:144570']
duration: 120
dt: 0.1
second_order_dt: 0.1
hParams: {celsius: 35.0, v_init: -65.0, secondorder: 2}
seed: 1
form: fast
odor: octanal
concentration: 1.0
plasticity: true
recordCells: [0]
recordTraces:
  soma: {sec: soma, loc: 0.5}
recordStep: 0.5
weights_every_ms: 500
checkpoint_every_ms: 70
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
        geom: {L: 300.0, diam: 0.4, nseg: 10, Ra: 150.0, cm: 1.8}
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
        geom: {L: 100.0, diam: 2.0, nseg: 3, Ra: 150.0, cm: 1.8}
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
        geom: {L: 100.0, diam: 2.0, nseg: 3, Ra: 150.0, cm: 1.8}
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
          na: {gbar: 0.8, sh: 0.0}
          ka: {gbar: 0.08}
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
        geom: {L: 20.0, diam: 0.4, nseg: 1, Ra: 80.0, cm: 4.0}
        ions:
          na: {e: 60.0}
          k: {e: -85.0}
        mechs:
          pas: {g: 0.00013333333333333334}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
        topol: {parentSec: radial_dendrite, parentX: 0.8, childX: 0.0}
        branches: 1
synMechParams:
  excitatory:
    mod: AmpaNmda
    peak_ns: 0.5
    e: 0.0
    ampa_decay_ms: 3.0
    nmda_ratio: 3.5
    nmda_pulse_ms: 1.0
    nmda_binding_per_ms: 0.35
    nmda_unbinding_per_ms: 0.035
    magnesium_ratio: 0.2801120448179272
    magnesium_slope_per_mv: 0.062
    learning:
      half: 25
      slope: 3.0
      potentiate_under_ms: 33.33
      depress_up_to_ms: 250.0
      parameters: {}
      where: {}
      change: if_positive(potentiate_under_ms - interval, 1, if_positive(interval
        - depress_up_to_ms, 0, -1))
  inhibitory:
    tau1: 1.0
    tau2: 100.0
    e: -80.0
    mod: Gaba
    peak_ns: 1.0
    learning:
      half: 25
      slope: 3.0
      potentiate_under_ms: 33.33
      depress_up_to_ms: 250.0
      parameters: {}
      where: {}
      change: if_positive(potentiate_under_ms - interval, 1, if_positive(interval
        - depress_up_to_ms, 0, -1))
  odor: {tau1: 20.0, tau2: 200.0, e: 0.0, mod: Exp2Syn}
  background: {tau1: 5.0, tau2: 50.0, e: 0.0, mod: Exp2Syn}
popParams:
  mitral:
    cellType: mitral
    numCells: 2
    span_um: [0.0, 200.0]
    glomeruli: 2
    in_bulb: false
  granule:
    cellType: granule
    numCells: 2
    span_um: [0.0, 200.0]
    in_bulb: false
connParams:
  reciprocal:
    connFunc: ring
    preConds: {pop: mitral}
    postConds: {pop: granule}
    circumference_um: 200.0
    reach_um: 100.0
    contacts_per_granule: [25, 75]
    dendrites: [lateral_dendrite_left, lateral_dendrite_right]
    soma_contact: false
    spine:
      sec: distal_dendrite
      loc: [0.0, 1.0]
      shared: false
      fold: true
      neck:
        geom: {L: 2.0, diam: 0.2, nseg: 1, Ra: 80.0, cm: 1.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 3.3333333333333335e-05}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
      head:
        geom: {L: 1.0, diam: 1.0, nseg: 1, Ra: 80.0, cm: 1.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 3.3333333333333335e-05}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
    excitatory:
      synMech: excitatory
      delay: 1.0
      initial_state: 14
      from_soma: false
      peak_sd: 0.0
      exceptions: []
    inhibitory:
      synMech: inhibitory
      delay: 1.0
      initial_state: 20
      from_soma: false
      peak_sd: 0.0
      exceptions: []
stimSourceParams:
  sniffs:
    interval_ms: [100.0, 250.0]
    peak_ns: 2.0
    spread: 0.2
    type: Sniffs
    start_ms: 2.5
    latency_ms: [0.0, 0.0]
    independent: false
  mitral_background:
    interval_ms: [100.0, 700.0]
    peak_ns: 5.0
    spread: 0.4
    type: Background
  granule_background:
    interval_ms: [100.0, 900.0]
    peak_ns: 1.0
    spread: 0.5
    type: Background
  drive: {type: IClamp, del: 0.0, dur: 120.0, amp: 0.06}
stimTargetParams:
  odor:
    sec: tuft
    loc: 0.2
    source: sniffs
    conds: {pop: mitral}
    synMech: odor
  mitral_background:
    sec: soma
    loc: 0.5
    source: mitral_background
    conds: {pop: mitral}
    synMech: background
  granule_background:
    sec: soma
    loc: 0.5
    source: granule_background
    conds: {pop: granule}
    synMech: background
  drive:
    sec: soma
    loc: 0.5
    source: drive
    conds: {pop: granule}
odors:
  octanal:
  - level: 8.0
    glomeruli: [0, 1]
  guaiacol:
  - level: 4.0
    glomeruli: [39, 57, 71, 73]
  - level: 3.0
    glomeruli: [72, 75]
  - level: 1.0
    glomeruli: [14, 46, 47, 50, 56, 58, 59, 60, 61, 63, 67, 70, 74, 77]
  k3-3:
  - level: 4.0
    glomeruli: [47, 89, 90, 91, 92, 95, 96]
  - level: 3.0
    glomeruli: [50, 51, 54]
  - level: 2.0
    glomeruli: [46]
  - level: 1.0
    glomeruli: [55, 56, 57, 58, 60, 61, 85, 88, 93, 94, 97, 98, 99]
  (+)-carvone:
  - level: 3.0
    glomeruli: [47, 50]
  - level: 2.0
    glomeruli: [45, 46]
  - level: 1.0
    glomeruli: [44, 54, 55, 80, 93, 97]
sizeX: 100.0
sizeY: 100.0
sizeZ: 100.0
propVelocity: 500.0
defaultWeight: 1.0
defaultDelay: 1.0
scaleConnWeight: 1.0
scaleConnWeightNetStims: 1.0
