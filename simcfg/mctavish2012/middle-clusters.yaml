description: Do clusters halfway between the somata synchronise as well? (Figure 2B)
extends: mctavish2012/proximal-clusters

popParams:
  granule: {clusters: {centres_um: [485, 515]}}
