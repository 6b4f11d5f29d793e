description: Does it matter how far apart the mitral cells are? (Figure 5)
extends: mctavish2012/proximal-clusters

# 200 µm, in place of 800. Each cell takes its cluster along.
popParams:
  mitral: {positions_um: [400, 600]}
  granule: {clusters: {centres_um: [405, 605]}}
