# Written by olfbulb fit-cell.
description: With the mitral cell fitted to 10 studies
extends: ../granule-part/model.yaml
cellParams:
  mouse_mitral:
    secs:
      soma:
        geom: {Ra: 79.17, cm: 1.932}
        ions:
          na: {e: 38.04}
          k: {e: -70.63}
        mechs:
          pas: {g: 3.728e-05, e: -67.73}
          na: {sh: 3.571, gbar: 0.08329}
          kd: {slowing: 0.2023, gbar: 0.06884}
          ka: {gbar: 0.01865}
          km: {slowing: 0.3112, gbar: 0.001641}
          kslow: {gbar: 3.362e-05}
          ih: {gbar: 5.33e-06}
      apical_dendrite:
        geom: {Ra: 79.17, cm: 1.932}
        ions:
          na: {e: 38.04}
          k: {e: -70.63}
        mechs:
          pas: {g: 3.728e-05, e: -67.73}
          na: {sh: 3.571, gbar: 0.08329}
          kd: {slowing: 0.2023, gbar: 0.06884}
          ka: {gbar: 0.01865}
          km: {slowing: 0.3112, gbar: 0.001641}
          kslow: {gbar: 3.362e-05}
          ih: {gbar: 5.33e-06}
      tuft:
        geom: {Ra: 79.17, cm: 1.932}
        ions:
          na: {e: 38.04}
          k: {e: -70.63}
        mechs:
          pas: {g: 3.728e-05, e: -67.73}
          na: {sh: 3.571, gbar: 0.08329}
          kd: {slowing: 0.2023, gbar: 0.06884}
          ka: {gbar: 0.01865}
          km: {slowing: 0.3112, gbar: 0.001641}
          kslow: {gbar: 3.362e-05}
          ih: {gbar: 5.33e-06}
      lateral_dendrite:
        geom: {Ra: 79.17, cm: 1.932}
        ions:
          na: {e: 38.04}
          k: {e: -70.63}
        mechs:
          pas: {g: 3.728e-05, e: -67.73}
          na: {sh: 3.571, gbar: 0.08329}
          kd: {slowing: 0.2023, gbar: 0.06884}
          ka: {gbar: 0.01865}
          km: {slowing: 0.3112, gbar: 0.001641}
          kslow: {gbar: 3.362e-05}
          ih: {gbar: 5.33e-06}
      hillock:
        geom: {Ra: 79.17, cm: 1.932}
        ions:
          na: {e: 38.04}
          k: {e: -70.63}
        mechs:
          pas: {g: 3.728e-05, e: -67.73}
          na: {sh: 3.571, gbar: 0.08329}
          kd: {slowing: 0.2023, gbar: 0.06884}
          ka: {gbar: 0.01865}
          km: {slowing: 0.3112, gbar: 0.001641}
          kslow: {gbar: 3.362e-05}
          ih: {gbar: 5.33e-06}
      initial_segment:
        geom: {Ra: 79.17, cm: 1.932}
        ions:
          na: {e: 38.04}
          k: {e: -70.63}
        mechs:
          pas: {g: 3.728e-05, e: -67.73}
          na: {sh: -5.762, gbar: 1.115}
          kd: {slowing: 0.2023, gbar: 0.06884}
          ka: {gbar: 0.01865}
          km: {slowing: 0.3112, gbar: 0.001641}
          kslow: {gbar: 3.362e-05}
          ih: {gbar: 5.33e-06}
