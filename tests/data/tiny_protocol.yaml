description: Every kind of phase, on the tiny ring
extends: tiny.yaml
checkpoint_every_ms: 130
odors:
  other: [{level: 4, glomeruli: [8, 9, 10]}]
mixtures:
  blend: {octanal: 0.5, other: 1}
stimSourceParams:
  sniffs: {interval_ms: 40, spread: 0}
phases:
  - {name: learning, duration: 100}
  - {name: frozen, odor: blend, duration: 100, plasticity: false}
  - {odor: none, duration: 100}
  - {name: branched, odor: other, duration: 60, plasticity: false, branch_from: learning}
  - {odor: other, duration: 100, concentration: 0.5, rate_hz: 50}
