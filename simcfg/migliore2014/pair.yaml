description: One mitral cell inhibits its neighbour in a slice (Arevian et al. 2008; no figure)
extends: [migliore2014, parts/pair]

connParams: # at half weight, as a naive bulb has next to no inhibition
  reciprocal: {excitatory: {initial_state: 50}, inhibitory: {initial_state: 50}}

stimSourceParams:
  step1: {amp: 0.6}
  step2: {amp: 1.1}
  step3: {amp: 1.6}
  step4: {amp: 2.1}
  step5: {amp: 2.6}
  step6: {amp: 3.1}
  step7: {amp: 3.7}
  step8: {amp: 4.4}
  partner*: {amp: 8}
