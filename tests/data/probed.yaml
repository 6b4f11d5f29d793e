description: A tiny ring in which cell 4 fires, 6 has a small current, and 9 two small synapses
extends: tiny.yaml
duration: 40
dt: 0.1
hParams: {secondorder: 2}
odor: none
stimSourceParams:
  early: {type: NetStim, start: 2, interval: 8, number: 2, noise: 0}
  small: {type: IClamp, del: 3, dur: 8, amp: 0.2}
  large: {type: IClamp, del: 20, dur: 15, amp: 1}
  late: {type: IClamp, del: 22, dur: 10, amp: 0.2}
synMechParams:
  jumping: {mod: ExpSyn, tau: 2, e: 0}
  rising: {mod: Exp2Syn, tau1: 0.5, tau2: 3, e: 0}
stimTargetParams:
  jumping: {source: early, conds: {pop: mitral, cellList: [9]}, synMech: jumping, weight: 0.001, delay: 0}
  rising: {source: early, conds: {pop: mitral, cellList: [9]}, synMech: rising, weight: 0.004, delay: 0}
  small: {source: small, conds: {pop: mitral, cellList: [6]}}
  large: {source: large, conds: {pop: mitral, cellList: [4]}}
  late: {source: late, conds: {pop: granule}}
recordCells: [4, 6, 9]
recordLFP: mean_voltage
record_events: true
recordTraces:
  axon: {sec: initial_segment}
  m: {mech: na, var: m}
  h: {mech: na, var: h}
  g_na: {mech: na, var: g}
  ina: {var: ina}
  ik: {var: ik}
  g_jumping: {synMech: jumping, var: g}
  i_jumping: {synMech: jumping, var: i}
  g_rising: {synMech: rising, var: g}
  i_rising: {synMech: rising, var: i}
  gaba: {synMech: inhibitory, var: g, sec: lateral_dendrite_left, loc: 0.05}
