description: When in a sniff do cells fire, with a learned odor and with none? (Figure 8)
extends: yu2013/small
odor: k3-3

# Some 70 sniffs of each. The paper does not say how the weights stood; here they are learned first.
phases:
  - {name: clean air, odor: none, duration: 12250, plasticity: false}
  - {name: learning, duration: 10000}
  - {name: learned, duration: 12250, plasticity: false}
