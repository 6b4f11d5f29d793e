description: Does a column form under a spike-timing rule? (no figure; Zhou et al. 2016 say so, and the rule is ours)
extends: migliore2007/active-granule-cells

# The papers give no spike-timing rule, so this one and all its values are ours. The last
# postsynaptic spike between two presynaptic ones pairs with both: it potentiates by how soon it
# followed the first, and depresses by how closely it precedes the second.
synMechParams:
  excitatory:
    learning: &learning
      parameters: # the two windows have the same area
        potentiation: 4 # states
        potentiation_ms: 20
        depression: 2
        depression_ms: 40
      where:
        lag: max(interval - since_post, 0) # from the earlier presynaptic spike to the postsynaptic one
        gain: potentiation * exp(-lag / potentiation_ms)
        loss: depression * exp(-since_post / depression_ms)
      change: if_positive(lag, gain - loss, 0)
  inhibitory:
    learning: *learning
