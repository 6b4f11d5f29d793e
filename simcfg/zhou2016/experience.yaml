# Zhou, Migliore and Yu 2016, Front Neuroanat 10:10. Which odors the paper used is not
# published; these are the ring's built-in ones, weakest first.
description: Do one or three earlier odors make the answer to a new one sparser? (Figures 1 to 6)
extends: yu2013/small
odor: k3-3 # the new one
weights_every_ms: 1000

# An odor lasts 5 s, and so does the rest before it. After each test its input has 2 s to die away,
# and then training goes on with the weights from before the test.
phases:
  - {name: untrained, odor: none, duration: 5000}
  - {name: naive, duration: 5000}
  - {odor: none, duration: 2000}
  - {odor: (+)-carvone, duration: 5000, branch_from: untrained}
  - {name: trained on one, odor: none, duration: 5000}
  - {name: one earlier odor, duration: 5000}
  - {odor: none, duration: 2000}
  - {odor: guaiacol, duration: 5000, branch_from: trained on one}
  - {odor: none, duration: 5000}
  - {odor: octanal, duration: 5000}
  - {odor: none, duration: 5000}
  - {name: three earlier odors, duration: 5000}
