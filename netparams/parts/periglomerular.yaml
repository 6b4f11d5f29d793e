# An optional part of any model with tufts: periglomerular cells, which inhibit their own glomerulus.
#
#   extends: [migliore2014/glomerulus, parts/periglomerular]
#
# The cell, the receptors and the share of the odor are those of Li and Cleland 2013 (ModelDB
# 149739), where one cell meets one tuft. Here five meet every tuft, so each synapse has a fifth of
# that conductance, and a spike releases. This combination is ours, and reproduces no paper.
#
# To take their inhibition away, set synMechParams.tuft_inhibitory.peak_ns to 0.
extends: periglomerular-cell.yaml

popParams:
  periglomerular: {cellType: periglomerular, per_glomerulus: 5}

synMechParams:
  tuft_excitatory: # tuft to periglomerular cell
    mod: AmpaNmda
    peak_ns: 2/5
    e: 0
    ampa_decay_ms: 5.5
    nmda_ratio: 0.5
    nmda_pulse_ms: 1 # ours, for the time that a spike spends above their threshold of 0 mV
    nmda_binding_per_ms: 1/52
    nmda_unbinding_per_ms: 1/343
    magnesium_ratio: 1/3.57
    magnesium_slope_per_mv: 0.062
  tuft_inhibitory: {mod: Gaba, peak_ns: 16/5, e: -80, tau1: 1.25, tau2: 18}

connParams:
  glomerular:
    connFunc: glomerular
    preConds: {} # every population with a tuft, and so tufted cells too if the model has them
    postConds: {pop: periglomerular}
    tuft_loc: 0.1 # ours: near the foot of a branch, where the bulb's odor comes in
    spine: {sec: gemmule_head, loc: 0.5, shared: true} # the cell's own spine takes them all
    excitatory: {synMech: tuft_excitatory, delay: 1}
    inhibitory: {synMech: tuft_inhibitory, delay: 1}

stimTargetParams:
  periglomerular_odor:
    source: sniffs
    conds: {pop: periglomerular}
    sec: gemmule_head
    synMech: odor
    share: 0.4 # of what one branch of a grown tuft gets
