description: One strongly driven glomerulus, with five grown mitral cells, learns (Figure 7A)
extends: migliore2014
duration: 40000
odor: strong

bulb:
  glomeruli: {positions_um: [[905, 1016, 818]]} # G37

odors:
  strong: [1]

stimSourceParams:
  sniffs: {peak_ns: 6.5} # as the release of 2015 has it for this glomerulus alone
