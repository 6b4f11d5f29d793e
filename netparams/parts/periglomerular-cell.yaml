# The periglomerular cell alone, with no wiring. Source: the release of Li and Cleland 2013, ModelDB
# 149739. It is for 35 °C, and needs channels.yaml. Units: µm, Ω·cm, µF/cm², S/cm², mV, mM.
#
# It rests near -76 mV, below its leak: cat_pg keeps the calcium near 0.18 mM, which holds kca_pg
# open. That takes seconds to settle, and the cell fires once as it starts.
extends: more-channels.yaml # for km, which in the release does not change with temperature

channels:
  ka_pg:
    description: A-type potassium current, with other midpoints and slower inactivation than ka
    ion: k
    where:
      q: 3^((celsius - 24) / 10)
    gates:
      m:
        inf: 1 / (1 + exp(-(v - 7.6) / 14))
        tau: exp(0.075 * (v + 45)) / (0.04 * q * (1 + exp(0.1 * (v + 45))))
      h:
        inf: 1 / (1 + exp((v + 67.4) / 6))
        tau: 2.5 * exp(0.198 * (v + 70)) / (0.018 * q * (1 + exp(0.2 * (v + 70))))

  kca_pg:
    description: Calcium-gated potassium current
    ion: k
    gates:
      m:
        where:
          # The two lines are what the release's coarse table makes of its own formula.
          alpha: exp((v - 65) / 27) * max(0.000073 + 200 * cai, 500 * (cai - 0.015))
          beta: 0.05
        inf: alpha / (alpha + beta)
        tau: 1 / (alpha + beta)

  cat_pg:
    description: T-type calcium current, which opens 15 mV below cat
    ion: ca
    reversal_mv: 100
    gates:
      m:
        power: 2
        inf: 1 / (1 + exp(-(v + 59) / 5.5))
        tau: 1.5 + 1.75 / cosh((v + 45) / 15)
      h:
        inf: 1 / (1 + exp((v + 70) / 4))
        tau: 10 + 20 / cosh((v + 50) / 15)

  capn_pg:
    description: P/N-type calcium current
    ion: ca
    reversal_mv: 100
    gates:
      m:
        power: 2
        inf: 1 / (1 + exp(-(v + 11.386))) # as steep as it runs in the release
        tau: 0.4 + 0.35 / cosh((v + 5) / 15)
      h:
        inf: 1 / (1 + exp((v + 25) / 2))
        tau: 300 + 50 / cosh((v + 40) / 9.5)

  ih_pg:
    description: Hyperpolarisation-activated cation current
    reversal_mv: 0
    gates:
      m:
        inf: 1 / (1 + exp((v + 80) / 10))
        tau: 1 / (0.0017 * 4.5^((celsius - 30) / 10) * cosh(0.0425 * (v + 65)))

cellParams:
  periglomerular:
    v_init: -65
    secs:
      soma:
        geom: {<<: &cable {Ra: 80, cm: 1.2}, L: 8, diam: 8}
        ions: &ions {na: {e: 45}, k: {e: -80}}
        mechs:
          pas: &leak {g: 0.00005, e: -65}
          na: {gbar: 0.05, sh: 5}
          kdr: {gbar: 0.02}
          ka_pg: {gbar: 0.01}
          km: {gbar: 0.001}
      dendrite: &dendrite
        geom: {<<: *cable, L: 100, diam: 1}
        topol: {parentSec: soma}
        ions: *ions
        calcium: {decay_ms: 800, rest_mm: 0.00001, depth_um: 0.2}
        mechs:
          pas: *leak
          na: {gbar: 0.02, sh: 5}
          kdr: {gbar: 0.005}
          ka_pg: {gbar: 0.03}
          kca_pg: {gbar: 0.002}
          cat_pg: {gbar: 0.003}
          capn_pg: {gbar: 0.001}
          ih_pg: {gbar: 0.0002}
      gemmule_neck: &spine
        <<: *dendrite
        geom: {<<: *cable, L: 1, diam: 1}
        topol: {parentSec: dendrite}
      gemmule_head: {<<: *spine, topol: {parentSec: gemmule_neck}}
