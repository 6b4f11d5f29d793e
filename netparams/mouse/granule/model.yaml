# Written by olfbulb fit-cell.
description: With the granule cell fitted to 3 studies
extends: ../second-start.yaml
cellParams:
  mouse_granule:
    secs:
      soma:
        geom: {Ra: 112.2, cm: 3.943}
        ions:
          na: {e: 32.41}
          k: {e: -87.69}
        mechs:
          pas: {g: 4.413e-05, e: -98.61}
          na: {sh: -1.585, gbar: 0.06509}
          kd: {slowing: 0.06844, gbar: 0.04282}
          ka: {gbar: 0.01168}
          ih: {sh: -8.733, gbar: 3.013e-05}
          kslow: {sh: 10.92, slowing: 0.9387, gbar: 0.00126}
      radial_dendrite:
        geom: {Ra: 112.2, cm: 3.943}
        ions:
          na: {e: 32.41}
          k: {e: -87.69}
        mechs:
          pas: {g: 4.413e-05, e: -98.61}
          na: {sh: -1.585, gbar: 0.06509}
          kd: {slowing: 0.06844, gbar: 0.04282}
          ka: {gbar: 0.01168}
          ih: {sh: -8.733, gbar: 3.013e-05}
          kslow: {sh: 10.92, slowing: 0.9387, gbar: 0.00126}
      distal_dendrite:
        geom: {Ra: 112.2, cm: 3.943}
        ions:
          na: {e: 32.41}
          k: {e: -87.69}
        mechs:
          pas: {g: 4.413e-05, e: -98.61}
          na: {sh: -1.585, gbar: 0.06509}
          kd: {slowing: 0.06844, gbar: 0.04282}
          ka: {gbar: 0.01168}
          ih: {sh: -8.733, gbar: 3.013e-05}
          kslow: {sh: 10.92, slowing: 0.9387, gbar: 0.00126}
