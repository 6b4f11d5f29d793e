# Written by olfbulb fit-cell.
description: With the granule cell fitted to 3 studies
extends: ../second-start.yaml
cellParams:
  mouse_granule:
    secs:
      soma:
        geom: {Ra: 102.8, cm: 3.514}
        ions:
          na: {e: 32.62}
          k: {e: -86.56}
        mechs:
          pas: {g: 4.135e-05, e: -96.8}
          na: {sh: -1.481, gbar: 0.05853}
          kd: {slowing: 0.3346, gbar: 0.07186}
          ka: {gbar: 0.01989}
          ih: {sh: -6.245, gbar: 2.214e-05}
          kslow: {sh: 6.587, slowing: 1.489, gbar: 0.0001215}
      radial_dendrite:
        geom: {Ra: 102.8, cm: 3.514}
        ions:
          na: {e: 32.62}
          k: {e: -86.56}
        mechs:
          pas: {g: 4.135e-05, e: -96.8}
          na: {sh: -1.481, gbar: 0.05853}
          kd: {slowing: 0.3346, gbar: 0.07186}
          ka: {gbar: 0.01989}
          ih: {sh: -6.245, gbar: 2.214e-05}
          kslow: {sh: 6.587, slowing: 1.489, gbar: 0.0001215}
      distal_dendrite:
        geom: {Ra: 102.8, cm: 3.514}
        ions:
          na: {e: 32.62}
          k: {e: -86.56}
        mechs:
          pas: {g: 4.135e-05, e: -96.8}
          na: {sh: -1.481, gbar: 0.05853}
          kd: {slowing: 0.3346, gbar: 0.07186}
          ka: {gbar: 0.01989}
          ih: {sh: -6.245, gbar: 2.214e-05}
          kslow: {sh: 6.587, slowing: 1.489, gbar: 0.0001215}
