# A cell with three mod files, for each of which a NeuroML channel stands.
dt: 0.025
hParams: {celsius: 6.3, v_init: -65}
defaultThreshold: 0
duration: 50
mod_files:
  sag: {file: cases/sag.mod, neuroml: stand_ins.channel.nml}
  oldk: {file: cases/oldk.mod, neuroml: stand_ins.channel.nml}
  shunt: {file: shunt.mod, neuroml: stand_ins.channel.nml}
cellParams:
  squid:
    rest_mv: -65
    secs:
      soma:
        geom: {L: 18, diam: 18}
        ions: {k: {e: -80}}
        mechs:
          {hh: {}, pas: {g: 2e-4}, sag: {gbar: 2e-3, erev: -40}, oldk: {gbar: 1e-3}, shunt: {g: 2e-4}}
popParams:
  squid: {cellType: squid, numCells: 1}
stimSourceParams:
  step: {type: IClamp, del: 2, dur: 50, amp: 0.5}
stimTargetParams:
  step: {source: step, conds: {pop: squid}}
