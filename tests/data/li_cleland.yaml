description: Li and Cleland's periglomerular and mitral cells (ModelDB 149739), and a pool by itself
extends: [parts/channels, parts/periglomerular-cell]
duration: 100
dt: 0.025
hParams: {celsius: 35, v_init: -65}
defaultThreshold: -10

channels:
  naf:
    ion: na
    gates:
      m:
        power: 3
        where: {alpha: "0.32 * linoid(v + 45, 4)", beta: "0.28 * linoid(-(v + 18), 5)"}
        inf: alpha / (alpha + beta)
        tau: 1 / (alpha + beta)
      h:
        where: {alpha: 0.128 * exp(-(v + 41) / 18), beta: 4 / (1 + exp(-(v + 18) / 5))}
        inf: alpha / (alpha + beta)
        tau: 1 / (alpha + beta)
  kf: # straight lines between twelve points of the release's table
    ion: k
    where: # each rises from 0 to 1 between two of them
      a: min(1, max(0, (v + 100) / 30))
      b: min(1, max(0, (v + 70) / 20))
      c: min(1, max(0, (v + 50) / 10))
      d: min(1, max(0, (v + 40) / 4))
      e: min(1, max(0, (v + 36) / 6))
      f: min(1, max(0, (v + 30) / 10))
      g: min(1, max(0, (v + 20) / 10))
      h: min(1, max(0, (v + 10) / 10))
      i: min(1, max(0, v / 10))
      j: min(1, max(0, (v - 10) / 10))
      k: min(1, max(0, (v - 20) / 10))
    gates:
      n:
        power: 2
        inf: 0.015*d + 0.149*e + 0.217*f + 0.19*g + 0.176*h + 0.158*i + 0.058*j + 0.035*k
        tau: >-
          1.39 + 0.51*a + 0.61*b + 0.49*c + 0.16*d - 0.12*e - 0.47*f - 0.55*g - 0.45*h - 0.65*i
          - 0.35*j - 0.22*k
      k:
        inf: 1 - 0.005*c - 0.019*d - 0.041*e - 0.187*f - 0.309*g - 0.212*h - 0.071*i - 0.017*j - 0.003*k
        tau: 50

cellParams:
  mitral:
    secs:
      soma:
        geom: {<<: &cable {Ra: 70, cm: 1.2}, L: 25, diam: 20}
        ions: &ions {na: {e: 45}, k: {e: -80}}
        calcium: {decay_ms: 10, rest_mm: 0.00001, depth_um: 1}
        mechs:
          pas: &leak {g: 1/30000, e: -60}
          naf: {gbar: 0.05}
          nap: {gbar: 0.0002}
          kf: {gbar: 0.03}
          kslow: {gbar: 0.042}
          ka: {gbar: 0.01}
          lca: {gbar: 0.0004}
          kca_pg: {gbar: 0.005}
      primary:
        geom: {<<: *cable, L: 370, diam: 3.5, nseg: 5}
        topol: {parentSec: soma, parentX: 1}
        ions: *ions
        mechs: &primary
          pas: *leak
          naf: {gbar: 0.02}
          nap: {gbar: 0.0001}
          kf: {gbar: 0.01}
          kslow: {gbar: 0.018}
          lca: {gbar: 0.0002}
      tuft:
        geom: {<<: *cable, L: 20, diam: 0.5}
        topol: {parentSec: primary}
        ions: *ions
        mechs: *primary
      lateral:
        geom: {<<: *cable, L: 500, diam: 3.4, nseg: 7}
        topol: {parentSec: soma, parentX: 0}
        ions: *ions
        mechs:
          pas: *leak
          naf: {gbar: 0.03}
          nap: {gbar: 0.00002}
          kf: {gbar: 0.02}
          kslow: {gbar: 0.008}
          lca: {gbar: 0.00005}
  held: # by a capacitance that no current can charge
    v_init: -20
    secs:
      soma:
        geom: {L: 10, diam: 10, Ra: 100, cm: 1e12}
        calcium: {decay_ms: 20, rest_mm: 0.0001, depth_um: 0.5}
        mechs: &feeding {pas: *leak, lca: {gbar: 0.01}, cat: {gbar: 2}}
      taper:
        geom: {pt3d: [[0, 0, 0, 4], [20, 0, 0, 2]], nseg: 2, Ra: 100, cm: 1e12}
        topol: {parentSec: soma}
        branches: 3
        calcium: {decay_ms: 5, rest_mm: 0.0002, depth_share: 0.25}
        mechs: {<<: *feeding, cat: {gbar: 2, sh: 10}}

popParams:
  mitral: {cellType: mitral, numCells: 1}
  periglomerular: {cellType: periglomerular, numCells: 1}
  held: {cellType: held, numCells: 1}
stimSourceParams:
  strong: {type: IClamp, del: 10, dur: 80, amp: 1.2}
  weak: {type: IClamp, del: 30, dur: 60, amp: 0.2}
stimTargetParams:
  strong: {source: strong, conds: {pop: mitral}}
  weak: {source: weak, conds: {pop: periglomerular}}
recordCells: [all]
recordTraces:
  soma: {sec: soma}
  calcium: {sec: soma, var: cai}
  ica: {sec: soma, var: ica}
  thick: {sec: taper, loc: 0.25, var: cai}
  thin: {sec: taper, loc: 0.75, var: cai}
  dendrite: {sec: dendrite, var: cai}
  kca: {sec: dendrite, mech: kca_pg, var: g}
