# Slow potassium, cation, calcium and persistent sodium currents, for cells that are more like an
# animal's. channels.yaml says how to read them.
#
#   extends: [migliore2007/one-cell, parts/more-channels]
#
# Sources: nap is from Li and Cleland 2013 (ModelDB 149739). The others are those of Birgiolas's
# cells (github.com/JustasB/OlfactoryBulb, prev_ob_models/Birgiolas2020), and are stated for 35 °C.
# The parameters are ours, and at their defaults the kinetics are the sources'. sh, in mV, shifts
# every curve to the right.
channels:
  kslow:
    description: Slowly inactivating potassium current
    ion: k
    parameters:
      sh: 0
      slowing: 1 # a factor on the time constant of h
    where: &shifted
      u: v - sh
      q: 3^((celsius - 35) / 10)
    gates:
      m:
        inf: 1 / (1 + exp(-(u + 34) / 6.5))
        tau: 10 / q
      h:
        inf: 1 / (1 + exp((u + 68) / 6.6))
        tau: slowing * (200 + 330 / (1 + exp(-(u + 71.6) / 6.85))) / q

  km:
    description: M-type potassium current
    ion: k
    parameters:
      sh: 0
      slowing: 1 # a factor on the time constant
    where: *shifted
    gates:
      m:
        inf: 1 / (1 + exp(-(u + 35) / 5))
        tau: slowing * 1000 / (3.3 * exp((u + 35) / 40) + exp(-(u + 35) / 20)) / q

  ih:
    description: Hyperpolarisation-activated cation current
    ion: h # a section states its reversal potential, as ions.h.e
    parameters: {sh: 0}
    where:
      u: v - sh
      q: 4.5^((celsius - 35) / 10)
    gates:
      m:
        inf: 1 / (1 + exp((u + 84.1) / 10.2))
        tau: (100 + 1 / (exp(-17.9 - 0.116 * u) + exp(0.09 * u - 1.84))) / q

  cat:
    description: T-type calcium current
    ion: ca
    reversal_mv: 100
    parameters: {sh: 0}
    where: *shifted
    gates:
      m:
        power: 2
        inf: 1 / (1 + exp(-(u + 44) / 5.5))
        tau: (1.5 + 1.75 / cosh((u + 30) / 15)) / q
      h:
        inf: 1 / (1 + exp((u + 70) / 4))
        tau: (10 + 20 / cosh((u + 50) / 15)) / q

  lca:
    description: L-type calcium current
    ion: ca
    reversal_mv: 70
    where:
      q: 3^((celsius - 35) / 10)
    gates:
      m:
        where:
          alpha: 7.5 / (1 + exp(-(v - 13) / 7))
          beta: 1.65 / (1 + exp((v - 14) / 4))
        inf: alpha / (alpha + beta)
        tau: 1 / ((alpha + beta) * q)
      h:
        where:
          alpha: 0.0068 / (1 + exp((v + 30) / 12))
          beta: 0.06 / (1 + exp(-v / 11))
        inf: alpha / (alpha + beta)
        tau: 1 / ((alpha + beta) * q)

  nap:
    description: Persistent sodium current
    ion: na
    parameters: {sh: 0}
    gates:
      m:
        inf: 1 / (1 + exp(-(v - sh + 50) / 5))
        tau: 0 # no delay

  kca:
    description: Calcium-gated potassium current, at any temperature. Its section needs a pool
    ion: k
    gates:
      m:
        where:
          alpha: 500 * exp((v + 70) / 27) * linoid(min(cai, 0.01) - 0.015, 0.0013)
          beta: 0.05
        inf: alpha / (alpha + beta)
        tau: 1 / (alpha + beta)
