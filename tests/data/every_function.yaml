# A made-up channel whose gates use every function, and every standard form of NeuroML.
extends: h_current.yaml
channels:
  odd:
    description: <b>"µ"</b> */ ENDCOMMENT '''
    ion: ca
    parameters: {t: -3.5}
    where:
      x: (v - t) / 40
      warmth: 2 ^ ((celsius - 20) / 10)
    gates:
      a:
        power: 2
        inf: min(1, 0.55 + tanh(x) / 2) * max(0.3, 1 / cosh(x))
        tau: (1 + sqrt(abs(x) + 0.5) + log(3 + sinh(x / 3)) + if_positive(x, 2, linoid(x, 2))) / warmth
      b:
        where: {alpha: 0.2 * exp(-x), beta: 0.5 / (1 + exp(-2 * x))}
        inf: alpha / (alpha + beta)
        tau: 1 / (alpha + beta)
      c:
        inf: 0.9 / (1 + exp(-x))
        tau: 3
cellParams:
  mitral:
    secs:
      soma: {ions: {ca: {e: 80}}, mechs: {odd: {gbar: 1e-6}}}
