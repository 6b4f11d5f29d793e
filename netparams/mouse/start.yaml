# The circuit of `mouse`, with the cells from which its fits start. docs/mouse.md has the method.
# Units: µm, Ω·cm, µF/cm², S/cm², mV. A value that a fit.yaml names is only a first guess.
description: The bulb of 2014 with tufted cells, and with mouse cells that are yet to be fitted
extends: [migliore2014, parts/tufted, parts/more-channels]

defaultThreshold: -20 # a granule cell passes -40 mV without a spike

channels:
  ks: null
  # Birgiolas's Kd, which at 35 °C is kdr at 3.35 times the speed. His has a Q10 of 9, with which
  # our cells do not fire repeatedly at 22 °C, so it keeps that of kdr. `slowing` is ours.
  kd:
    description: Fast delayed-rectifier potassium current
    ion: k
    parameters: {slowing: 1}
    where:
      q: 3.35 * 3^((celsius - 24) / 10)
    gates:
      m:
        inf: 1 / (1 + exp(-(v - 21) / 10))
        tau: slowing * exp(0.0275 * (v + 50)) / (0.0035 * q * (1 + exp(0.055 * (v + 50))))

# The mitral cell grows as in 2014, but is as thin as the five that Fukunaga et al. 2012 traced in
# mice. Their laterals' mean diameter is 0.94 µm, and their apical dendrites' 1.7.
recipe:
  apical: {diam_um: 1.7}
  diameter: {least_um: 0.9 * 0.42, extra_um: 2.6 * 0.42, noise: null}

cellParams:
  mitral: null
  tufted: null
  granule: null
  mouse_mitral: &projecting
    morphology: {segment_um: 40, tuft_inputs: 5}
    secs:
      soma: &membrane
        geom: &cable {Ra: 90, cm: 1.7}
        ions: {na: {e: 40}, k: {e: -71}, h: {e: -30}}
        mechs: &channels
          pas: {g: 0.000031, e: -65.5}
          na: {gbar: 0.06, sh: 2}
          kd: {gbar: 0.05, slowing: 0.35}
          ka: {gbar: 0.02}
          km: {gbar: 0.001, slowing: 0.2}
          kslow: {gbar: 0.00005}
          ih: {gbar: 0.000003}
      apical_dendrite: *membrane
      tuft: *membrane
      lateral_dendrite: *membrane
      hillock: # the axon's shape is the canonical cell's
        <<: *membrane
        geom: {<<: *cable, nseg: 1, pt3d: [[0, 0, 0, 16.917], [0, -5, 0, 4.583]]}
        topol: {parentSec: soma, parentX: 0}
      initial_segment:
        <<: *membrane
        geom: {<<: *cable, L: 30, diam: 1.5, nseg: 3}
        topol: {parentSec: hillock}
        mechs: {<<: *channels, na: {gbar: 1.3, sh: -4.5}}
  mouse_tufted:
    <<: *projecting
    morphology: {recipe: tufted, segment_um: 40, tuft_inputs: 5}
  # One distal dendrite stands for a granule cell's several, and `cm` takes in their spines.
  mouse_granule:
    v_init: -85
    secs:
      soma: &granule
        geom: {<<: &thin {Ra: 100, cm: 3}, L: 8, diam: 8}
        ions: {na: {e: 50}, k: {e: -85}, h: {e: -35}}
        mechs:
          pas: {g: 0.00005, e: -92}
          na: {gbar: 0.12, sh: 7}
          kd: {gbar: 0.06, slowing: 0.3}
          ka: {gbar: 0.005}
          cat: {gbar: 0.0001}
          ih: {gbar: 0.00001}
      radial_dendrite:
        <<: *granule
        geom: {<<: *thin, L: 150, diam: 1.3, nseg: 6}
        topol: {parentSec: soma}
      distal_dendrite:
        <<: *granule
        geom: {<<: *thin, L: 250, diam: 1.3, nseg: 10}
        topol: {parentSec: radial_dendrite}

popParams:
  mitral: {cellType: mouse_mitral}
  tufted: {cellType: mouse_tufted}
  granule: {cellType: mouse_granule, radial: {segment_um: 25}}
