# An illustrative h-current: its numbers are of the usual size, and from no measurement.
extends: tiny.yaml
channels:
  ih:
    reversal_mv: -30
    parameters: {v_half: -80}
    gates:
      n:
        inf: 1 / (1 + exp((v - v_half) / 8))
        tau: 20 + 100 / cosh((v - v_half) / 20)
cellParams:
  mitral:
    secs:
      "*":
        mechs:
          ih: {gbar: 1e-4}
