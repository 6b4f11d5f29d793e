format: 1
name: traced
description: One traced mitral cell, for the stored runs beside this file
sources: ['doi:10.3389/fncom.2014.00050', 'modeldb:151681']
duration: 60
dt: 0.025
hParams: {celsius: 35.0, v_init: -65.0}
seed: 1
form: fast
odor: strong
concentration: 1.0
plasticity: true
recordTraces:
  soma: {sec: soma, loc: 0.5}
recordStep: 1.0
weights_every_ms: 1000
checkpoint_every_ms: 30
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
    morphology:
      segment_um: 20.0
      files: [../traced.swc]
      files_digest: e0530e96c89cd371
      tuft_inputs: 5.0
    secs:
      soma:
        geom: {nseg: 1, Ra: 150.0, cm: 0.7}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.0001, e: -65.0}
          na: {gbar: 0.04, sh: 0.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.001}
        branches: 1
      apical_dendrite:
        geom: {nseg: 1, Ra: 150.0, cm: 0.7}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.0001, e: -65.0}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.001}
        branches: 1
      tuft:
        geom: {nseg: 1, Ra: 150.0, cm: 0.7}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.0001, e: -65.0}
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.001}
        branches: 1
      hillock:
        geom:
          pt3d:
          - [0.0, 0.0, 0.0, 16.917]
          - [0.0, -5.0, 0.0, 4.583]
          nseg: 3
          Ra: 150.0
          cm: 0.7
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.001, e: -65.0}
          na: {gbar: 0.8, sh: 0.0}
          ka: {gbar: 0.08}
          kdr: {gbar: 0.001}
        topol: {parentSec: soma, parentX: 0.0, childX: 0.0}
        branches: 1
      initial_segment:
        geom: {L: 30.0, diam: 1.5, nseg: 3, Ra: 150.0, cm: 0.7}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.001, e: -65.0}
          na: {gbar: 0.8, sh: 0.0}
          ka: {gbar: 0.08}
          kdr: {gbar: 0.001}
        topol: {parentSec: hillock, parentX: 1.0, childX: 0.0}
        branches: 1
      lateral_dendrite:
        geom: {nseg: 1, Ra: 150.0, cm: 0.7}
        ions:
          na: {e: 50.0}
          k: {e: -90.0}
        mechs:
          na: {gbar: 0.04, sh: 10.0}
          ka: {gbar: 0.004}
          pas: {g: 0.0001, e: -65.0}
          kdr: {gbar: 0.001}
        branches: 1
  granule:
    secs:
      soma:
        geom: {L: 8.0, diam: 8.0, nseg: 1, Ra: 80.0, cm: 4.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.00013333333333333334, e: -65.0}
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
          pas: {g: 0.00013333333333333334, e: -65.0}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
        topol: {parentSec: soma, parentX: 1.0, childX: 0.0}
        branches: 1
      distal_dendrite:
        geom: {L: 250.0, diam: 0.4, nseg: 26, Ra: 80.0, cm: 4.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 0.00013333333333333334, e: -65.0}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
        topol: {parentSec: radial_dendrite, parentX: 0.8, childX: 0.0}
        branches: 1
synMechParams:
  excitatory:
    mod: AmpaNmda
    peak_ns: 1.0
    e: 0.0
    ampa_decay_ms: 3.0
    nmda_ratio: 3.5
    nmda_pulse_ms: 1.0
    nmda_binding_per_ms: 0.35
    nmda_unbinding_per_ms: 0.035
    magnesium_ratio: 0.2801120448179272
    magnesium_slope_per_mv: 0.062
    learning: {half: 50, slope: 10.0, potentiate_under_ms: 33.33, depress_up_to_ms: 250.0}
  inhibitory:
    tau1: 1.0
    tau2: 100.0
    e: -80.0
    mod: Gaba
    peak_ns: 10.0
    learning: {half: 50, slope: 10.0, potentiate_under_ms: 33.33, depress_up_to_ms: 250.0}
  odor: {tau1: 20.0, tau2: 200.0, e: 0.0, mod: Exp2Syn}
popParams:
  mitral: {cellType: mitral, in_bulb: true}
  granule:
    cellType: granule
    in_bulb: true
    grid_um: 80.0
    radial: {sec: radial_dendrite, segment_um: 15.0}
connParams:
  reciprocal:
    connFunc: geometric
    preConds: {pop: mitral}
    postConds: {pop: granule}
    soma_contact: false
    um_per_synapse: 40.0
    search_um: 50.0
    contacts_per_pair: 5
    phantoms: {enabled: false, fill_to: 50, rate_hz: 10.0}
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
          pas: {g: 3.3333333333333335e-05, e: -65.0}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
      head:
        geom: {L: 1.0, diam: 1.0, nseg: 1, Ra: 80.0, cm: 1.0}
        ions:
          na: {e: 60.0}
          k: {e: -90.0}
        mechs:
          pas: {g: 3.3333333333333335e-05, e: -65.0}
          na: {gbar: 0.02, sh: 15.0}
          ka: {gbar: 0.008}
    excitatory:
      synMech: excitatory
      delay: 1.0
      initial_state: 80
      from_soma: false
      peak_sd: 0.0
      exceptions: []
    inhibitory:
      synMech: inhibitory
      delay: 1.0
      initial_state: 30
      from_soma: false
      peak_sd: 0.0
      exceptions: []
stimSourceParams:
  sniffs:
    rate_hz: [2.0, 10.0]
    peak_ns: 6.5
    spread: 0.3
    type: Sniffs
    start_ms: 0.0
    latency_ms: [0.0, 0.0]
    independent: false
stimTargetParams:
  odor:
    sec: tuft
    loc: 0.1
    source: sniffs
    conds: {pop: mitral}
    synMech: odor
odors:
  strong: [1.0]
bulb:
  centre_um: [50.0, 1275.0, 0.0]
  semi_axes_um:
    glomeruli: [1200.0, 1550.0, 1200.0]
    plexiform_top: [1050.0, 1400.0, 1050.0]
    mitral_outer: [750.0, 1100.0, 750.0]
    mitral_inner: [700.0, 1050.0, 700.0]
    granule_bottom: [300.0, 650.0, 300.0]
  glomeruli:
    radius_um: 40.0
    mitral_cells: 1
    count: 127
    area_mm2: 2.0
    positions_um:
    - [905.0, 1016.0, 818.0]
recipe:
  step_um: 20.0
  soma:
    cylinders_um:
    - [42.0, 24.7]
    - [28.0, 13.8]
    - [28.0, 13.8]
    - [27.0, 16.4]
    - [36.0, 8.8]
    offset_um: [50.0, 100.0]
  apical:
    diam_um: 5.0
    tuft_branches: [4, 6]
    tuft_um: [40.0, 60.0]
    tuft_diam_um: 0.8
  stems:
    fewest: 4
    extra: 1.0
    most: 9
    from_normal_deg: 60.0
    azimuth_deg: [0.0, 360.0]
  fork_probability: [0.5]
  branch_um:
  - mean: 85.32
    within: [2.95, 325.0]
  - mean: 226.61
    within: [0.5, 825.0]
  path_um:
    mean: 330.0
    sd: 30.0
    within: [50.0, 1800.0]
  fork_angle_rad:
    mean: 0.5
    within: [0.13089969375000002, 0.62831853]
  wander_theta_rad:
    scale: 0.1407
    within: [-1.56, 1.18]
  wander_phi_rad:
    scale: 0.16
    within: [-3.141592653589793, 3.141592653589793]
  diameter: {least_um: 0.9, extra_um: 2.6, decay_per_um: 0.0013}
  inward_um: 1.5
  drift_um: [0.0, 0.0, 0.0]
