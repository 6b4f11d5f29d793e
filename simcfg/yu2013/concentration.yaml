description: Does a learned odor suppress its own cells when it is faint? (Figure 7B)
extends: yu2013/small
odor: k3-3
plasticity: false
weights_every_ms: 5000

phases:
  - {duration: 10000, plasticity: true}
  - {duration: 5000, concentration: 0}
  - {duration: 5000, concentration: 0.1}
  - {duration: 5000, concentration: 0.2}
  - {duration: 5000, concentration: 0.3}
  - {duration: 5000, concentration: 0.4}
  - {duration: 5000, concentration: 0.5}
  - {duration: 5000, concentration: 0.6}
  - {duration: 5000, concentration: 0.7}
  - {duration: 5000, concentration: 0.8}
  - {duration: 5000, concentration: 0.9}
  - {duration: 5000, concentration: 1}
