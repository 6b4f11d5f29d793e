description: Do 10 s of an earlier odor do more than 5 s? (Figure S1)
extends: yu2013/small
odor: k3-3 # the new one
weights_every_ms: 1000

phases:
  - {odor: octanal, duration: 10000}
  - {odor: none, duration: 5000}
  - {name: new odor, duration: 10000}
