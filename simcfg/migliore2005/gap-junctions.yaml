description: Gap junctions between their tufts bring two mitral cells into step (Figure 6)
extends: migliore2005
duration: 300

stimSourceParams: # nA; the release gives 0.02 to each of the tuft's 20 branches
  first: {type: IClamp, del: 0, dur: 1000000, amp: 20 * 0.02}
  second: {type: IClamp, del: 10, dur: 1000000, amp: 20 * 0.02}

stimTargetParams:
  first: {source: first, conds: {pop: mitral, cellList: [0]}, sec: tuft, loc: 0.25}
  second: {source: second, conds: {pop: mitral, cellList: [1]}, sec: tuft, loc: 0.25}

recordCells: [mitral]
