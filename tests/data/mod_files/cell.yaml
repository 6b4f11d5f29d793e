description: Two small cells with a mod file of each usual kind, one under a current step
duration: 150
dt: 0.025
hParams: {celsius: 35, v_init: -65}
defaultThreshold: -10
mod_files:
  oldk: {file: ../cases/oldk.mod}
  sag: {file: ../cases/sag.mod}
  stepped: {file: stepped.mod}
  calcium: {file: calcium.mod}
  pool: {file: pool.mod}
  scheme: {file: scheme.mod}
cellParams:
  mitral:
    rest_mv: -65
    secs:
      soma:
        geom: {L: 20, diam: 20, Ra: 100, cm: 1}
        ions: {k: {e: -90}, ca: {i: 2e-4, o: 1.5}}
        mechs:
          pas: {g: 2e-4}
          oldk: {gbar: 2e-3}
          sag: {gbar: 1e-4, erev: -40}
          stepped: {gbar: 1e-3, shift: 3}
          calcium: {gbar: 2e-4, q10: 3}
          pool: {tau: 15}
          scheme: {gbar: 1e-3}
      dendrite:
        geom: {L: 200, diam: 1, Ra: 100, cm: 1, nseg: 5}
        topol: {parentSec: soma}
        ions: {k: {e: -85}, ca: {i: 2e-4, o: 1.5}}
        mechs:
          pas: {g: 1e-4}
          oldk: {gbar: 1e-3}
          sag: {gbar: 3e-4, erev: -40}
          stepped: {gbar: 2e-3, shift: 3}
          calcium: {gbar: 1e-4, q10: 3}
          pool: {tau: 15, depth: 0.2}
          scheme: {gbar: 5e-4}
popParams:
  mitral: {cellType: mitral, positions_um: [0, 100]}
stimSourceParams:
  step: {type: IClamp, del: 20, dur: 80, amp: 0.4}
stimTargetParams:
  step: {source: step, conds: {pop: mitral, cellList: [0]}}
recordCells: [0, 1]
recordTraces: {soma: {sec: soma}}
