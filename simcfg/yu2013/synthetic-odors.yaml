description: What does the ring learn from a random odor like the measured ones? (synthetic; no figure)
extends: yu2013/small
odor: synthetic-1

# The statistics of the 70 odors of Mori et al. 2006 in the authors' table, ModelDB 144570.
synthetic_odors:
  count: 72
  active: {mean: 9.9, sd: 6.5, within: [1, 25]} # glomeruli that answer an odor
  level_shares: [74, 10, 10, 7] # of levels 1 to 4
  spread: 12 # two of an odor's glomeruli then lie 14 apart on average, as the measured ones do
