# Written by olfbulb fit-cell.
description: With the tufted cell fitted to 2 studies
extends: ../mitral/model.yaml
cellParams:
  mouse_tufted:
    secs:
      soma:
        geom: {Ra: 190.5, cm: 1.024}
        ions:
          na: {e: 37.9}
          k: {e: -72.41}
        mechs:
          pas: {g: 1.799e-05, e: -60.25}
          na: {sh: 1.031, gbar: 0.07034}
          kd: {slowing: 0.1701, gbar: 0.112}
          ka: {gbar: 0.006739}
          km: {slowing: 0.06923, gbar: 0.003895}
          kslow: {gbar: 4.117e-05}
          ih: {gbar: 4.935e-06}
      apical_dendrite:
        geom: {Ra: 190.5, cm: 1.024}
        ions:
          na: {e: 37.9}
          k: {e: -72.41}
        mechs:
          pas: {g: 1.799e-05, e: -60.25}
          na: {sh: 1.031, gbar: 0.07034}
          kd: {slowing: 0.1701, gbar: 0.112}
          ka: {gbar: 0.006739}
          km: {slowing: 0.06923, gbar: 0.003895}
          kslow: {gbar: 4.117e-05}
          ih: {gbar: 4.935e-06}
      tuft:
        geom: {Ra: 190.5, cm: 1.024}
        ions:
          na: {e: 37.9}
          k: {e: -72.41}
        mechs:
          pas: {g: 1.799e-05, e: -60.25}
          na: {sh: 1.031, gbar: 0.07034}
          kd: {slowing: 0.1701, gbar: 0.112}
          ka: {gbar: 0.006739}
          km: {slowing: 0.06923, gbar: 0.003895}
          kslow: {gbar: 4.117e-05}
          ih: {gbar: 4.935e-06}
      lateral_dendrite:
        geom: {Ra: 190.5, cm: 1.024}
        ions:
          na: {e: 37.9}
          k: {e: -72.41}
        mechs:
          pas: {g: 1.799e-05, e: -60.25}
          na: {sh: 1.031, gbar: 0.07034}
          kd: {slowing: 0.1701, gbar: 0.112}
          ka: {gbar: 0.006739}
          km: {slowing: 0.06923, gbar: 0.003895}
          kslow: {gbar: 4.117e-05}
          ih: {gbar: 4.935e-06}
      hillock:
        geom: {Ra: 190.5, cm: 1.024}
        ions:
          na: {e: 37.9}
          k: {e: -72.41}
        mechs:
          pas: {g: 1.799e-05, e: -60.25}
          na: {sh: 1.031, gbar: 0.07034}
          kd: {slowing: 0.1701, gbar: 0.112}
          ka: {gbar: 0.006739}
          km: {slowing: 0.06923, gbar: 0.003895}
          kslow: {gbar: 4.117e-05}
          ih: {gbar: 4.935e-06}
      initial_segment:
        geom: {Ra: 190.5, cm: 1.024}
        ions:
          na: {e: 37.9}
          k: {e: -72.41}
        mechs:
          pas: {g: 1.799e-05, e: -60.25}
          na: {sh: -0.008352, gbar: 2.983}
          kd: {slowing: 0.1701, gbar: 0.112}
          ka: {gbar: 0.006739}
          km: {slowing: 0.06923, gbar: 0.003895}
          kslow: {gbar: 4.117e-05}
          ih: {gbar: 4.935e-06}
