description: With a Hebbian rule and granule cells that are silent at first, nothing is learned (no figure, but the Discussion)
extends: migliore2007/one-cell

# The papers give no Hebbian rule, so this one and its window are ours. It is the published rule,
# but a spike potentiates only if the postsynaptic compartment has just fired too.
synMechParams:
  excitatory:
    learning: &learning
      parameters:
        window_ms: 50 # ours
      where:
        together: if_positive(window_ms - since_post, 1, 0)
      change: >-
        if_positive(potentiate_under_ms - interval, together,
        if_positive(interval - depress_up_to_ms, 0, -1))
  inhibitory:
    learning: *learning
