format: 1
name: third
description: Three populations, of which the third is driven by mitral axons and inhibits
  granule cells
based_on: mctavish2012/proximal-clusters
sources: ['doi:10.3389/fncom.2012.00003', 'modeldb:144054']
duration: 70
dt: 0.025
hParams: {celsius: 35.0, v_init: -65.0, secondorder: 0}
seed: 1
form: fast
odor: both
concentration: 1.0
plasticity: false
recordCells: [8]
recordTraces:
  soma: {sec: soma, loc: 0.5}
  m: {sec: soma, loc: 0.5, var: m, mech: na}
recordStep: 0.05
weights_every_ms: 500
checkpoint_every_ms: 1000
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
        geom: {L: 200.0, diam: 1.0, nseg: 10, Ra: 150.0, cm: 1.8}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 8.333333333333333e-05}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.0001}
        topol: {parentSec: apical_dendrite, parentX: 1.0, childX: 0.0}
        branches: 10
      lateral_dendrite_left:
        geom: {L: 1000.0, diam: 2.0, nseg: 50, Ra: 150.0, cm: 1.8}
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
        geom: {L: 1000.0, diam: 2.0, nseg: 50, Ra: 150.0, cm: 1.8}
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
  deep:
    rest_mv: -65.0
    secs:
      soma:
        geom: {L: 15.0, diam: 15.0, nseg: 1, Ra: 100.0, cm: 2.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.0001}
          na: {gbar: 0.04, sh: 15.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.006}
        branches: 1
synMechParams:
  excitatory:
    mod: AmpaNmda
    peak_ns: 1.5
    e: 0.0
    ampa_decay_ms: 3.0
    nmda_ratio: 3.5
    nmda_pulse_ms: 1.0
    nmda_binding_per_ms: 0.35
    nmda_unbinding_per_ms: 0.035
    magnesium_ratio: 0.2801120448179272
    magnesium_slope_per_mv: 0.062
    learning: {half: 25, slope: 3.0, potentiate_under_ms: 33.33, depress_up_to_ms: 250.0}
  inhibitory:
    tau1: 0.1
    tau2: 4.0
    e: -80.0
    mod: Gaba
    peak_ns: 5.0
    learning: {half: 25, slope: 3.0, potentiate_under_ms: 33.33, depress_up_to_ms: 250.0}
  odor: {tau1: 20.0, tau2: 200.0, e: 0.0, mod: Exp2Syn}
  ampa: {mod: ExpSyn, tau: 2.0, e: 0.0}
  gaba: {tau1: 0.5, tau2: 8.0, e: -80.0, mod: Exp2Syn}
popParams:
  mitral:
    cellType: mitral
    positions_um: [100.0, 900.0]
    in_bulb: false
  granule:
    cellType: granule
    clusters:
      centres_um: [105.0, 905.0]
      cells: 3
      spacing_um: 10.0
    in_bulb: false
  short_axon: {cellType: deep, numCells: 3, in_bulb: false}
connParams:
  reciprocal:
    connFunc: line
    preConds: {pop: mitral}
    postConds: {pop: granule}
    dendrites: [lateral_dendrite_left, lateral_dendrite_right]
    soma_contact: false
    spine:
      sec: distal_dendrite
      loc: [0.5, 0.5]
      shared: false
      fold: false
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
      initial_state: 50
      from_soma: false
      peak_sd: 0.0
      exceptions: []
    inhibitory:
      synMech: inhibitory
      delay: 1.0
      initial_state: 50
      from_soma: false
      peak_sd: 0.0
      exceptions: []
  mitral->short_axon:
    preConds: {pop: mitral}
    postConds: {pop: short_axon}
    connList:
    - [0, 0]
    - [1, 1]
    - [0, 2]
    - [1, 2]
    synMech: ampa
    weight: [0.008, 0.007, 0.004, 0.004]
    delay: 2.01
    sec: soma
    synsPerConn: 1
  short_axon->granule:
    preConds: {pop: short_axon}
    postConds:
      pop: granule
      cellList: [0, 1, 2, 3]
    synMech: gaba
    weight: 0.002
    delay: 6.0
    sec: distal_dendrite
    synsPerConn: 1
stimSourceParams:
  sniffs:
    interval_ms: [150.0, 250.0]
    peak_ns: 5.5
    spread: 0.05
    type: Sniffs
    start_ms: 0.0
    latency_ms: [0.0, 15.0]
    independent: false
stimTargetParams:
  odor:
    sec: tuft
    loc: 0.2
    source: sniffs
    conds: {pop: mitral}
    synMech: odor
odors:
  both:
  - level: 1.0
    glomeruli: [0, 1]
sizeX: 100.0
sizeY: 100.0
sizeZ: 100.0
