description: Is it better to meet the weakest odor first? (Figure S2, with 3 odors for its 72)
extends: yu2013/small
odor: k3-3 # the new one
weights_every_ms: 1000

phases:
  - {name: untrained, odor: none, duration: 1000}
  - {odor: (+)-carvone, duration: 5000}
  - &rest {odor: none, duration: 5000}
  - {odor: guaiacol, duration: 5000}
  - *rest
  - {odor: octanal, duration: 5000}
  - *rest
  - {name: weakest first, duration: 5000}
  - {odor: none, duration: 2000}
  - {odor: octanal, duration: 5000, branch_from: untrained}
  - *rest
  - {odor: guaiacol, duration: 5000}
  - *rest
  - {odor: (+)-carvone, duration: 5000}
  - *rest
  - {name: strongest first, duration: 5000}
