description: What if phantom synapses stand for the rest of the bulb? (Methods and Table 2)
extends: migliore2014/full

connParams:
  reciprocal: {phantoms: {enabled: true}}
