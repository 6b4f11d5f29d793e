description: How well do clusters of three at the somata synchronise? (Figures 2B, 2D, 3 and 4C)
extends: mctavish2012/synchrony

# Figures 2E and 3 vary `cells` from 1 to 11, and Figure 3 the inhibitory peak too.
popParams:
  granule:
    positions_um: null
    clusters: {centres_um: [105, 905], cells: 3, spacing_um: 10}
