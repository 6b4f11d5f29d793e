description: One mitral cell inhibits its neighbour in a slice (Arevian et al. 2008; no figure)
extends: [migliore2014, parts/pair]

connParams: # at half weight, as a naive bulb has next to no inhibition
  reciprocal: {excitatory: {initial_state: 50}, inhibitory: {initial_state: 50}}

stimSourceParams:
  step1: {amp: 0.8}
  step2: {amp: 1.3}
  step3: {amp: 1.9}
  step4: {amp: 2.5}
  step5: {amp: 3.2}
  step6: {amp: 4}
  step7: {amp: 5}
  step8: {amp: 6}
  partner*: {amp: 8}
