description: The canonical mitral cell with a current step and with one sniff, and the granule cell
extends: yu2013
duration: 500
odor: second
odors: {second: [0, 1]}
recordCells: [0, 1, 2]

popParams:
  mitral: {numCells: 2, glomeruli: 2, span_um: [0, 8000]}
  granule: {numCells: 1}
connParams: {reciprocal: null}

stimSourceParams:
  "*_background": null
  sniffs: {start_ms: 0, interval_ms: 1000, peak_ns: 10, spread: 0}
  mitral_step: {type: IClamp, del: 0, dur: 500, amp: 0.4}
  granule_step: {type: IClamp, del: 0, dur: 500, amp: 0.04}

stimTargetParams:
  "*_background": null
  mitral_step: {source: mitral_step, conds: {pop: mitral, cellList: [0]}}
  granule_step: {source: granule_step, conds: {pop: granule}}
