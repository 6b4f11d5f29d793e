# Written by olfbulb fit-cell.
description: With the mitral cell fitted to 11 studies
extends: ../granule/model.yaml
cellParams:
  mouse_mitral:
    secs:
      soma:
        geom: {Ra: 95.14, cm: 1.977}
        ions:
          na: {e: 35.17}
          k: {e: -71.42}
        mechs:
          pas: {g: 3.452e-05, e: -64.83}
          na: {sh: 0.8372, gbar: 0.06408}
          kd: {slowing: 0.1682, gbar: 0.0337}
          ka: {gbar: 0.0194}
          km: {slowing: 0.3475, gbar: 0.001165}
          kslow: {gbar: 4.932e-05}
          ih: {gbar: 2.784e-06}
      apical_dendrite:
        geom: {Ra: 95.14, cm: 1.977}
        ions:
          na: {e: 35.17}
          k: {e: -71.42}
        mechs:
          pas: {g: 3.452e-05, e: -64.83}
          na: {sh: 0.8372, gbar: 0.06408}
          kd: {slowing: 0.1682, gbar: 0.0337}
          ka: {gbar: 0.0194}
          km: {slowing: 0.3475, gbar: 0.001165}
          kslow: {gbar: 4.932e-05}
          ih: {gbar: 2.784e-06}
      tuft:
        geom: {Ra: 95.14, cm: 1.977}
        ions:
          na: {e: 35.17}
          k: {e: -71.42}
        mechs:
          pas: {g: 3.452e-05, e: -64.83}
          na: {sh: 0.8372, gbar: 0.06408}
          kd: {slowing: 0.1682, gbar: 0.0337}
          ka: {gbar: 0.0194}
          km: {slowing: 0.3475, gbar: 0.001165}
          kslow: {gbar: 4.932e-05}
          ih: {gbar: 2.784e-06}
      lateral_dendrite:
        geom: {Ra: 95.14, cm: 1.977}
        ions:
          na: {e: 35.17}
          k: {e: -71.42}
        mechs:
          pas: {g: 3.452e-05, e: -64.83}
          na: {sh: 0.8372, gbar: 0.06408}
          kd: {slowing: 0.1682, gbar: 0.0337}
          ka: {gbar: 0.0194}
          km: {slowing: 0.3475, gbar: 0.001165}
          kslow: {gbar: 4.932e-05}
          ih: {gbar: 2.784e-06}
      hillock:
        geom: {Ra: 95.14, cm: 1.977}
        ions:
          na: {e: 35.17}
          k: {e: -71.42}
        mechs:
          pas: {g: 3.452e-05, e: -64.83}
          na: {sh: 0.8372, gbar: 0.06408}
          kd: {slowing: 0.1682, gbar: 0.0337}
          ka: {gbar: 0.0194}
          km: {slowing: 0.3475, gbar: 0.001165}
          kslow: {gbar: 4.932e-05}
          ih: {gbar: 2.784e-06}
      initial_segment:
        geom: {Ra: 95.14, cm: 1.977}
        ions:
          na: {e: 35.17}
          k: {e: -71.42}
        mechs:
          pas: {g: 3.452e-05, e: -64.83}
          na: {sh: -4.845, gbar: 0.8443}
          kd: {slowing: 0.1682, gbar: 0.0337}
          ka: {gbar: 0.0194}
          km: {slowing: 0.3475, gbar: 0.001165}
          kslow: {gbar: 4.932e-05}
          ih: {gbar: 2.784e-06}
