description: What does the network add when the inputs are less alike? (Figure 2F)
extends: mctavish2012/synchrony

# The figure has latencies of up to 15 or 30 ms, and spreads of 0.05 to 0.2.
stimSourceParams:
  sniffs: {latency_ms: [0, 30], spread: 0.05}
