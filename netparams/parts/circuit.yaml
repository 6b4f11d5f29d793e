# What the models of 2007, 2012 and 2013 have in common.
extends: [channels.yaml, mitral.yaml, granule.yaml, synapses.yaml]

dt: 0.025 # ms; the 2007 release used a variable step
hParams: {celsius: 35, v_init: -65}
defaultThreshold: -40 # mV; a spike is an upward crossing, at synapses and in the records

popParams:
  mitral: {cellType: mitral}
  granule: {cellType: granule}

recordTraces:
  soma: {sec: soma, loc: 0.5}
