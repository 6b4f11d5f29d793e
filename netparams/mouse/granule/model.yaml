# Written by olfbulb fit-cell.
description: With the granule cell fitted to 3 studies
extends: ../second-start.yaml
cellParams:
  mouse_granule:
    secs:
      soma:
        geom: {Ra: 114.1, cm: 3.572}
        ions:
          na: {e: 35.07}
          k: {e: -84.81}
        mechs:
          pas: {g: 4.244e-05, e: -98.94}
          na: {sh: -2.631, gbar: 0.05893}
          kd: {slowing: 0.1626, gbar: 0.0377}
          ka: {gbar: 0.02634}
          ih: {sh: -4.22, gbar: 2.29e-05}
          kslow: {sh: 1.975, slowing: 1.279, gbar: 0.001294}
      radial_dendrite:
        geom: {Ra: 114.1, cm: 3.572}
        ions:
          na: {e: 35.07}
          k: {e: -84.81}
        mechs:
          pas: {g: 4.244e-05, e: -98.94}
          na: {sh: -2.631, gbar: 0.05893}
          kd: {slowing: 0.1626, gbar: 0.0377}
          ka: {gbar: 0.02634}
          ih: {sh: -4.22, gbar: 2.29e-05}
          kslow: {sh: 1.975, slowing: 1.279, gbar: 0.001294}
      distal_dendrite:
        geom: {Ra: 114.1, cm: 3.572}
        ions:
          na: {e: 35.07}
          k: {e: -84.81}
        mechs:
          pas: {g: 4.244e-05, e: -98.94}
          na: {sh: -2.631, gbar: 0.05893}
          kd: {slowing: 0.1626, gbar: 0.0377}
          ka: {gbar: 0.02634}
          ih: {sh: -4.22, gbar: 2.29e-05}
          kslow: {sh: 1.975, slowing: 1.279, gbar: 0.001294}
