description: The lone mitral cell and the published rule, among granule cells that fire on their own (no figure, but the Discussion)
extends: migliore2007/one-cell

# The paper names axon collaterals and centrifugal fibres as such an input, and gives no values.
# These are ours: independent Poisson trains, each of whose events can fire a resting granule cell.
synMechParams:
  centrifugal: {mod: ExpSyn, tau: 3, e: 0}
stimSourceParams:
  centrifugal: {type: NetStim, rate: 10, noise: 1}
stimTargetParams:
  centrifugal: {source: centrifugal, conds: {pop: granule}, sec: soma, synMech: centrifugal, weight: 0.005}
