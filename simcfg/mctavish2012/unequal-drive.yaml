description: Does a cell with 10 % less drive lag, and fire less? (Figures 6B to 6D, and 7)
extends: mctavish2012/synchrony
odor: unequal
measures: {lag: {}, rate_difference: {}}

odors:
  unequal: [1, 0.9] # the figure takes the second from 0.9 to 1.1
