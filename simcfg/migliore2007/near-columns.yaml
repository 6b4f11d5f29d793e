description: Do two cells 300 µm apart still make two columns? (Figure 4b)
extends: migliore2007/two-columns

popParams:
  mitral: {positions_um: [0, 300]}
