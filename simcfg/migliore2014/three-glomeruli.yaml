description: Mint on the three glomeruli of Figure 7B alone; a demonstration, not that figure
extends: migliore2014
duration: 3000
odor: mint

bulb:
  glomeruli:
    positions_um: [[403, 1641, 1111], [905, 1016, 818], [274, 616, 1063]] # G27, G37, G40

odors:
  mint: [0.82, 1, 0.64] # imaged by Vincis et al. 2012, Nat Neurosci 15:537
