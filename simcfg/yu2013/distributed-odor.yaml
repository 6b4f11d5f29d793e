description: Does a widespread odor leave clusters of inhibition? (Figures 3, 4D, 9 and S2)
extends: yu2013/small
odor: k3-3
duration: 10000

recordTraces:
  dendrite_1000_um: {sec: lateral_dendrite_left, loc: 2/3} # for how a burst thins out on its way
