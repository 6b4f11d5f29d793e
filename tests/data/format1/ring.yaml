description: A sample of the stored formats, on a ring
extends: yu2013/small
duration: 120
checkpoint_every_ms: 70
recordCells: [0]
recordStep: 0.5
popParams:
  mitral: {numCells: 2, glomeruli: 2, span_um: [0, 200]}
  granule: {numCells: 2, span_um: [0, 200]}
cellParams:
  mitral:
    secs:
      lateral_dendrite_*: {geom: {L: 100, nseg: 3}}
  granule:
    secs:
      # One segment, so that a second-order step pools its spines; and another E_K than theirs.
      distal_dendrite: {geom: {L: 20, nseg: 1}, ions: {k: {e: -85}}}
connParams:
  reciprocal:
    circumference_um: 200
    reach_um: 100
    excitatory: {initial_state: 14}
    inhibitory: {initial_state: 20}
synMechParams:
  inhibitory: {peak_ns: 1}
stimSourceParams:
  drive: {type: IClamp, del: 0, dur: 120, amp: 0.06}
stimTargetParams:
  drive: {source: drive, conds: {pop: granule}}
odors:
  octanal: [{level: 8, glomeruli: [0, 1]}]
