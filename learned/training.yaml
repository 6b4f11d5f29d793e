# How each learned network is made: `make learned NETWORK=NAME`. docs/weights.md explains the keys.
yu2013/demo:octanal: {}
yu2013/full:octanal: {}
migliore2014/glomerulus:strong: {}
migliore2014/full:mint:
  data: &bulb [realgloms.txt, input-odors.txt]
  leg_ms: 5000
  legs: 16
  settled_under: 0.02
