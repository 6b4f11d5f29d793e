description: A tiny ring that starts potentiated, so that every part is at work at once
extends: yu2013/small
duration: 300
popParams:
  mitral: {numCells: 12, glomeruli: 12, span_um: [0, 3000]}
  granule: {numCells: 24, span_um: [0, 3000]}
connParams:
  reciprocal:
    circumference_um: 3000
    contacts_per_granule: [6, 10]
    excitatory: {initial_state: 35}
    inhibitory: {initial_state: 20}
synMechParams:
  inhibitory: {peak_ns: 3}
odors:
  octanal: [{level: 4, glomeruli: [2, 3, 4, 5, 6]}, {level: 3, glomeruli: [7, 8]}]
