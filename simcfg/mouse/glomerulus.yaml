description: One glomerulus of mouse cells answers an odor (no figure)
extends: mouse
duration: 2000
odor: strong

bulb:
  glomeruli: {positions_um: [[905, 1016, 818]]} # G37 of the 2014 bulb

odors:
  strong: [1]
