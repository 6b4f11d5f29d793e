description: What changes if the cells inhibit each other, and not themselves? (Figures 6D to 6G, and 7)
extends: mctavish2012/unequal-drive

# A mitral cell excites only the far cluster, by a third more, and only the near one inhibits it.
synMechParams:
  excitatory: {peak_ns: 1.5 * 1.33}

connParams:
  reciprocal:
    excitatory: {within_um: [400, 1000]}
    inhibitory: {within_um: [0, 400]}
