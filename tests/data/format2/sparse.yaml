description: A sample of the stored formats, with a rule of over ten million pairs
extends: ../format1/ring.yaml
duration: 4
checkpoint_every_ms: 2
cellParams:
  dot:
    rest_mv: -65
    secs: {soma: {geom: {L: 10, diam: 10}, mechs: {pas: {g: 0.0001}}}}
popParams:
  dots: {cellType: dot, numCells: 3200, span_um: [0, 200]}
connParams:
  few: {preConds: {pop: dots}, postConds: {pop: dots}, synMech: odor, weight: 0.001, probability: 0.00001}
