description: Do the same granule cells synchronise when scattered? (Figures 2C to 2E)
extends: mctavish2012/proximal-clusters

popParams:
  granule: {clusters: {shuffle_um: [0, 1000]}} # each seed gives another shuffle
