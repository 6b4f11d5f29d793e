# Written by olfbulb fit-cell.
description: With the granule cell fitted to 2 studies
extends: ../start.yaml
cellParams:
  mouse_granule:
    secs:
      soma:
        geom: {Ra: 113.6, cm: 3.058}
        ions:
          na: {e: 30.01}
          k: {e: -99.57}
        mechs:
          pas: {g: 3.898e-05, e: -88.17}
          na: {sh: 7.284, gbar: 0.3556}
          kd: {slowing: 0.121, gbar: 0.08739}
          ka: {gbar: 0.005441}
          cat: {sh: -9.986, gbar: 2.97e-05}
          ih: {gbar: 1.88e-05}
      radial_dendrite:
        geom: {Ra: 113.6, cm: 3.058}
        ions:
          na: {e: 30.01}
          k: {e: -99.57}
        mechs:
          pas: {g: 3.898e-05, e: -88.17}
          na: {sh: 7.284, gbar: 0.3556}
          kd: {slowing: 0.121, gbar: 0.08739}
          ka: {gbar: 0.005441}
          cat: {sh: -9.986, gbar: 2.97e-05}
          ih: {gbar: 1.88e-05}
      distal_dendrite:
        geom: {Ra: 113.6, cm: 3.058}
        ions:
          na: {e: 30.01}
          k: {e: -99.57}
        mechs:
          pas: {g: 3.898e-05, e: -88.17}
          na: {sh: 7.284, gbar: 0.3556}
          kd: {slowing: 0.121, gbar: 0.08739}
          ka: {gbar: 0.005441}
          cat: {sh: -9.986, gbar: 2.97e-05}
          ih: {gbar: 1.88e-05}
