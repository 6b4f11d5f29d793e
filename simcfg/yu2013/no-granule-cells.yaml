description: How do mitral cells fire with no inhibition at all? (the control of Figure 6B)
extends: yu2013/small
odor: k3-3
duration: 10000

popParams:
  granule: {numCells: 0}
