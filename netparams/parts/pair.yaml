# A part of any bulb: the slice experiment of Arevian, Kapoor and Urban 2008, as Gilra and Bhalla 2015
# describe it. Mitral cell 0 gets eight steps of 400 ms, first alone and then while cell 1 fires at 80 Hz.
# An experiment gives the steps' `amp`, and the partner's, to suit its cells.
duration: 13800
plasticity: false
second_order_dt: null
dt: 0.1 # four times as quick as the default step
hParams: {secondorder: 2}

bulb:
  glomeruli: {mitral_cells: 1, positions_um: [[50, 1235, 1200], [50, 1315, 1200]]} # they touch

stimSourceParams:
  step1: {type: IClamp, del: 600, <<: &twice {dur: 7200, pulses: {rate_hz: 1/6.8, width_ms: 400}}}
  step2: {type: IClamp, del: 1400, <<: *twice}
  step3: {type: IClamp, del: 2200, <<: *twice}
  step4: {type: IClamp, del: 3000, <<: *twice}
  step5: {type: IClamp, del: 3800, <<: *twice}
  step6: {type: IClamp, del: 4600, <<: *twice}
  step7: {type: IClamp, del: 5400, <<: *twice}
  step8: {type: IClamp, del: 6200, <<: *twice}
  # Each pulse fires the partner once, from 5 ms before a step.
  partner1: {type: IClamp, del: 7395, <<: &train {dur: 400, pulses: {rate_hz: 80, width_ms: 2}}}
  partner2: {type: IClamp, del: 8195, <<: *train}
  partner3: {type: IClamp, del: 8995, <<: *train}
  partner4: {type: IClamp, del: 9795, <<: *train}
  partner5: {type: IClamp, del: 10595, <<: *train}
  partner6: {type: IClamp, del: 11395, <<: *train}
  partner7: {type: IClamp, del: 12195, <<: *train}
  partner8: {type: IClamp, del: 12995, <<: *train}

stimTargetParams:
  step1: {source: step1, conds: &own {pop: mitral, cellList: [0]}}
  step2: {source: step2, conds: *own}
  step3: {source: step3, conds: *own}
  step4: {source: step4, conds: *own}
  step5: {source: step5, conds: *own}
  step6: {source: step6, conds: *own}
  step7: {source: step7, conds: *own}
  step8: {source: step8, conds: *own}
  partner1: {source: partner1, conds: &other {pop: mitral, cellList: [1]}}
  partner2: {source: partner2, conds: *other}
  partner3: {source: partner3, conds: *other}
  partner4: {source: partner4, conds: *other}
  partner5: {source: partner5, conds: *other}
  partner6: {source: partner6, conds: *other}
  partner7: {source: partner7, conds: *other}
  partner8: {source: partner8, conds: *other}
