description: Does sniffing at 2 to 6 Hz make columns? (Figure 4c, top)
extends: migliore2007/two-columns

stimSourceParams:
  sniffs: {rate_hz: [2, 6]}
