description: Do clusters at the far ends of the line synchronise as well? (Figure 2B)
extends: mctavish2012/proximal-clusters

popParams:
  granule: {clusters: {centres_um: [15, 985]}} # the outermost places on the paper's 1 mm
