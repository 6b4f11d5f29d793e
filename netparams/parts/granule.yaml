# The granule cell and its spines, the same in all the models. Source: the authors' releases,
# ModelDB 114665, 144054 and 144570. Units: µm, Ω·cm, µF/cm², S/cm², mV.
cellParams:
  granule:
    rest_mv: -65
    secs:
      soma:
        geom: {<<: &cable {Ra: 80, cm: 4}, L: 8, diam: 8, nseg: 1}
        ions: &ions {na: {e: 60}, k: {e: -90}}
        mechs:
          pas: &leak {g: 4/30000} # a time constant of 30 ms
          na: {gbar: 0.04, sh: 15}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.006}
      radial_dendrite:
        geom: {<<: *cable, L: 150, diam: 0.5, nseg: 10}
        topol: {parentSec: soma, parentX: 1}
        ions: *ions
        mechs: &dendrite
          pas: *leak
          na: {gbar: 0.02, sh: 15}
          ka: {gbar: 0.008}
      distal_dendrite:
        geom: {<<: *cable, L: 100, diam: 0.4, nseg: 10}
        topol: {parentSec: radial_dendrite, parentX: 0.8}
        ions: *ions
        mechs: *dendrite

connParams:
  reciprocal:
    spine:
      sec: distal_dendrite
      neck:
        geom: {<<: &spine_cable {<<: *cable, cm: 1}, L: 2, diam: 0.2}
        ions: *ions
        mechs: &spine {<<: *dendrite, pas: {g: 1/30000}}
      head:
        geom: {<<: *spine_cable, L: 1, diam: 1}
        ions: *ions
        mechs: *spine
