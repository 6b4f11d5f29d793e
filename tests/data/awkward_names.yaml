# Every name here is one that the NeuroML export, jNeuroML or NEURON has a use for.
name: leak
extends: third.yaml
duration: 40
hParams: {celsius: 20} # hh does not fire at 35 °C

channels:
  a: &slow
    reversal_mv: -70
    parameters: {a_parameter_with_a_name_of_40_characters: 0.123456789012345}
    gates:
      g: {inf: 1 / (1 + exp(-(v + 30) / 8)), tau: 5 + 1 / cosh(v / 50)}
      gates: {inf: 1, tau: 1 + a_parameter_with_a_name_of_40_characters * abs(v)}
  gmax_a: *slow # as jNeuroML calls the density of `a`
  hh__na:
    ion: na
    gates:
      m: {inf: 0.1, tau: 1}
      rate_m: {inf: 0.1, tau: 1}

cellParams:
  squid:
    secs:
      soma:
        geom: {L: 18, diam: 18}
        ions: {na: {e: 50}}
        mechs: {hh: {}, a: {gbar: 1e-4}, gmax_a: {gbar: 2e-4}, hh__na: {gbar: 1e-4}}
      all: &twig
        geom: {L: 10, diam: 1}
        topol: {parentSec: soma, parentX: 0}
        mechs: {pas: {g: 1e-4, e: -65}}
      L: *twig
      if: *twig
      x: *twig
      init: *twig
      leak: *twig
      gmax_leak: *twig
      soma_group: *twig
      soma_membrane: *twig
      spine_group: *twig
      mitral_cell: *twig
  granule:
    secs:
      spine_0_head: *twig

popParams:
  clock: &one {cellType: squid, numCells: 1}
  hh: *one # n_hh is a gate
  a: *one
  cell: *one # a_cell is the template of `a`
  clock_to_mitral_odor_synapse: *one
  parent: *one

synMechParams:
  a_synapse_with_a_label_of_40_characters_: {like: excitatory}
  n: {mod: ExpSyn, tau: 2}

connParams:
  reciprocal:
    excitatory: {synMech: a_synapse_with_a_label_of_40_characters_}
  clock->all:
    preConds: {pop: clock}
    postConds: {pop: [hh, cell, clock_to_mitral_odor_synapse, parent]}
    synMech: n
    sec: L
    weight: 0.01
    delay: 2

stimSourceParams:
  step: {type: IClamp, del: 5, dur: 20, amp: 1, pulses: {rate_hz: 100, width_ms: 0.5}}
  step_2_0: {type: IClamp, del: 20, dur: 1, amp: 0.7} # as the first pulse of `step` is called
  drive: {type: IClamp, del: 0, dur: 50, amp: 1}
stimTargetParams:
  drive: {source: drive, conds: {pop: mitral}}
  pulses: {source: step, conds: {pop: clock}}
  once: {source: step_2_0, conds: {pop: a}, sec: if}
recordCells: [clock]
recordTraces:
  time: {sec: x, conds: {pop: clock}}
