description: Do two cells 100 µm apart share one column? (Figure 4b)
extends: migliore2007/two-columns

popParams:
  mitral: {positions_um: [0, 100]}
