description: Two mitral cells, driven independently, each learn their own column (Figure 4)
extends: migliore2007
odor: both
duration: 30000
measures: {columns: {}}

# Figure 4b: sniffs of 6 to 10 nS at 2 to 10 Hz.
stimSourceParams:
  sniffs: {interval_ms: null, rate_hz: [2, 10], peak_ns: 8, spread: 0.25, independent: true}
