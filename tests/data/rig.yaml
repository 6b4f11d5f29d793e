description: The tiny ring under a drug, beside single compartments for clamps and currents
extends: tiny.yaml
odor: none
phases:
  - {name: control, duration: 50}
  - {name: drug, duration: 50, block: {kdr: 0.25, ka: 0.5, hh.gkbar: 0.75}}
  - {name: washed, duration: 50}
cellParams:
  ball: # 10 pF and 1 nS
    secs: {soma: {geom: &ball {L: 31.830988618379, diam: 10}, mechs: {pas: {g: 1e-4, e: -65}}}}
  active:
    rest_mv: -65
    secs:
      soma:
        geom: *ball
        ions: {na: {e: 60}, k: {e: -90}}
        mechs: {pas: {g: 1e-4}, na: {gbar: 0.04}, ka: {gbar: 0.004}, kdr: {gbar: 0.1}}
  squid:
    secs:
      soma: {geom: *ball, mechs: {hh: {}}}
      axon: {geom: {L: 300, diam: 1, nseg: 9}, topol: {parentSec: soma}, mechs: {hh: {}}}
popParams: # cells 36 to 43, 44 and 45
  ball: {cellType: ball, numCells: 8}
  active: {cellType: active, numCells: 1}
  squid: {cellType: squid, numCells: 1}
stimSourceParams:
  drive: {type: IClamp, del: 2, dur: 150, amp: 0.35}
  slow: {type: SEClamp, dur1: 10, amp1: -65, dur2: 30, amp2: -45, dur3: 30, amp3: -85, rs: 250}
  steps: {type: SEClamp, dur1: 20, amp1: -70, dur2: 100, amp2: -10, dur3: 20, amp3: -50, rs: 2}
  ideal: {type: SEClamp, dur1: 20, amp1: -80, dur2: 25, amp2: 10, rs: 0.001}
  ramp: {type: Ramp, del: 10, dur: 80, from_na: 0.01, to_na: -0.03}
  tooth: {type: Ramp, dur: 50, to_na: 0.01}
  wave: {type: Waveform, del: 60, points: [[0, 0], [10, 0.02], [10, -0.01], [30, -0.01]]}
  noise: {type: Noise, dur: 150, mean_na: 0.01, sd_na: 0.02, tau_ms: 0.3}
  frozen: {type: Noise, dur: 150, sd_na: 0.02, shared: true}
stimTargetParams:
  drive: {source: drive, conds: {pop: mitral}}
  slow: {source: slow, conds: {pop: ball, cellList: [0]}}
  ramp: {source: ramp, conds: {pop: ball, cellList: [1]}}
  wave: {source: wave, conds: {pop: ball, cellList: [2]}}
  tooth: {source: tooth, conds: {pop: ball, cellList: [3]}, phases: [drug, washed]}
  noise: {source: noise, conds: {pop: ball, cellList: [4, 5]}}
  frozen: {source: frozen, conds: {pop: ball, cellList: [6, 7]}}
  ideal: {source: ideal, conds: {pop: active}, phases: [control, drug, washed]}
  steps: {source: steps, conds: {pop: squid}}
recordStep: 0.025
record_events: true
recordCells: [4, granule, ball, active]
recordTraces:
  ramp: {stim: ramp}
  wave: {stim: wave}
  tooth: {stim: tooth}
  noise: {stim: noise}
  frozen: {stim: frozen}
  leak: {mech: pas, var: i, conds: &active {pop: active}}
  na: {mech: na, var: i, conds: *active}
  ka: {mech: ka, var: i, conds: *active}
  kdr: {mech: kdr, var: i, conds: *active}
  g_kdr: {mech: kdr, var: g, conds: *active}
  m_kdr: {mech: kdr, var: m, conds: *active}
  g_gaba: {synMech: inhibitory, var: g, whole_cell: true, conds: &mitral {pop: mitral}}
  i_gaba: {synMech: inhibitory, var: i, whole_cell: true, conds: *mitral}
  g_spines: {synMech: excitatory, var: g, whole_cell: true, conds: &granule {pop: granule}}
  i_spines: {synMech: excitatory, var: i, whole_cell: true, conds: *granule}
  g_segment: {synMech: excitatory, var: g, sec: distal_dendrite, loc: 0.45}
