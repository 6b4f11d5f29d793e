# The middle tufted cell alone; tufted.yaml puts it into a bulb. Source: the release of Cavarretta
# et al. 2018, ModelDB 240116. Units: µm, Ω·cm, µF/cm², S/cm², mV.
channels:
  ks:
    description: Slowly inactivating potassium current, at 35 °C
    ion: k
    gates:
      p:
        inf: 1 / (1 + exp(-(v + 45) / 2.5))
        tau: 6.25
      q:
        inf: 1 / (1 + exp((v + 60) / 6.6))
        tau: 10 + 1000 / (1 + exp(-(v + 60) / 6.85))

cellParams:
  tufted:
    rest_mv: -55
    v_init: -55 # from a lower start, the slow potassium current would be too strong for a second
    morphology: {recipe: tufted, segment_um: 20, tuft_inputs: 5}
    secs:
      # These four take their shapes from the morphology.
      soma: &membrane
        geom: &cable {Ra: 150, cm: 1}
        ions: &ions {na: {e: 40}, k: {e: -80}}
        mechs:
          pas: {g: 1/20180}
          na: {gbar: 0.04, sh: 5}
          ka: {gbar: 0.004}
          ks: {gbar: 0.0055}
      apical_dendrite: *membrane
      tuft: *membrane
      lateral_dendrite: *membrane
      # The shapes of the hillock and the initial segment are those of mitral.yaml.
      hillock:
        <<: *membrane
        geom: {<<: *cable, nseg: 3, pt3d: [[0, 0, 0, 16.917], [0, -5, 0, 4.583]]}
        topol: {parentSec: soma, parentX: 0}
      initial_segment:
        geom: {<<: *cable, L: 30, diam: 1.5, nseg: 3}
        topol: {parentSec: hillock}
        ions: *ions
        mechs: &excitable
          pas: {g: 3/20180}
          na: {gbar: 2.174, sh: 5}
          ka: {gbar: 0.06}
      myelin_1: &myelin
        geom: {<<: *cable, cm: 0.01, L: 1000, diam: 1.5, nseg: 5} # the number of segments is ours
        topol: {parentSec: initial_segment}
        mechs: {pas: {g: 0.9/20180}}
      node_1: &node
        geom: {<<: *cable, L: 1, diam: 1}
        topol: {parentSec: myelin_1}
        ions: *ions
        mechs: *excitable
      myelin_2: {<<: *myelin, topol: {parentSec: node_1}}
      node_2: {<<: *node, topol: {parentSec: myelin_2}}
      myelin_3: {<<: *myelin, topol: {parentSec: node_2}}
      node_3: {<<: *node, topol: {parentSec: myelin_3}}
      myelin_4: {<<: *myelin, topol: {parentSec: node_3}}
      node_4: {<<: *node, topol: {parentSec: myelin_4}}
      myelin_5: {<<: *myelin, topol: {parentSec: node_4}}
      node_5: {<<: *node, topol: {parentSec: myelin_5}}
