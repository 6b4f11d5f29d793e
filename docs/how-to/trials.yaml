description: Five odors, ten times each, on the ring that has learned octanal
extends: yu2013/demo
weights_from: yu2013/demo:octanal
plasticity: false
mixtures:
  blend: {octanal: 0.5, guaiacol: 0.5}
trials:
  odors: [octanal, guaiacol, blend, k3-3, (+)-carvone]
  repeats: 10
  duration: 250
  rest_ms: 250
