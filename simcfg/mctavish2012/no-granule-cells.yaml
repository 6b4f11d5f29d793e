description: How much synchrony does the input alone give? (the control of Figures 2, 4, 6 and 7)
extends: mctavish2012/synchrony

popParams:
  granule: {positions_um: []}
