# The canonical mitral cell. Source: the release of Yu et al. 2013, ModelDB 144570.
# Units: µm, Ω·cm, µF/cm², S/cm², mV.
cellParams:
  mitral:
    rest_mv: -65 # each leak reversal is set so that its compartment rests here
    secs:
      soma:
        geom: {<<: &cable {Ra: 150, cm: 1.8}, L: 25, diam: 20, nseg: 1}
        ions: &ions {na: {e: 50}, k: {e: -90}}
        mechs: &membrane
          pas: {g: 1/12000}
          na: {gbar: 0.04, sh: 10}
          ka: {gbar: 0.004}
          kdr: {gbar: 0.0001}
      apical_dendrite:
        geom: {<<: *cable, L: 300, diam: 3, nseg: 5}
        topol: {parentSec: soma, parentX: 1}
        ions: *ions
        mechs: *membrane
      tuft:
        branches: 20 # identical and driven together, so one section stands for them all
        geom: {<<: *cable, L: 300, diam: 0.4, nseg: 10}
        topol: {parentSec: apical_dendrite, parentX: 1}
        ions: *ions
        mechs: *membrane
      lateral_dendrite_left: &lateral
        geom: {<<: *cable, L: 1500, diam: 2, nseg: 50}
        topol: {parentSec: soma, parentX: 0.5}
        ions: *ions
        mechs: *membrane
      lateral_dendrite_right: *lateral
      hillock:
        # A true cone: three cylinders lack its slant area, and spikes then move by milliseconds.
        geom: {<<: *cable, nseg: 3, pt3d: [[0, 0, 0, 16.917], [0, -5, 0, 4.583]]}
        topol: {parentSec: soma, parentX: 0}
        ions: *ions
        mechs: *membrane
      initial_segment:
        geom: {<<: *cable, L: 30, diam: 1.5, nseg: 3}
        topol: {parentSec: hillock, parentX: 1}
        ions: *ions
        mechs:
          <<: *membrane
          pas: {g: 0.001}
          na: {gbar: 0.8, sh: 0}
          ka: {gbar: 0.08}
