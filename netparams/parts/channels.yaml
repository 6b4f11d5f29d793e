# The three channels that all the models share. Source: the authors' releases, ModelDB 114665,
# 144054 and 144570.
#
# A channel conducts gbar times the product of its gates, each raised to its power, and a gate
# follows dx/dt = (inf - x) / tau. v is in mV, tau in ms, and linoid(u, k) = u / (1 - exp(-u/k)).
channels:
  na:
    description: Fast sodium current
    ion: na
    parameters:
      sh: 0 # mV; shifts every curve to the right
    where:
      q: 2^((celsius - 24) / 10)
    gates:
      m:
        power: 3
        where:
          alpha: 0.4 * linoid(v + 30 - sh, 7.2)
          beta: 0.124 * linoid(-(v + 30 - sh), 7.2)
        inf: alpha / (alpha + beta)
        tau: max(0.02, 1 / ((alpha + beta) * q))
      h:
        where:
          alpha: 0.03 * linoid(v + 45 - sh, 1.5)
          beta: 0.01 * linoid(-(v + 45 - sh), 1.5)
        inf: 1 / (1 + exp((v + 50 - sh) / 4))
        tau: max(0.5, 1 / ((alpha + beta) * q))

  ka:
    description: A-type potassium current
    ion: k
    where:
      q: 3^((celsius - 24) / 10)
    gates:
      m:
        inf: 1 / (1 + exp(-(v - 17.5) / 14))
        tau: exp(0.075 * (v + 45)) / (0.04 * q * (1 + exp(0.1 * (v + 45))))
      h:
        inf: 1 / (1 + exp((v + 41.7) / 6))
        tau: exp(0.198 * (v + 70)) / (0.018 * q * (1 + exp(0.2 * (v + 70))))

  kdr:
    description: Delayed-rectifier potassium current
    ion: k
    where:
      q: 3^((celsius - 24) / 10)
    gates:
      m:
        inf: 1 / (1 + exp(-(v - 21) / 10))
        tau: exp(0.0275 * (v + 50)) / (0.0035 * q * (1 + exp(0.055 * (v + 50))))
