description: Does sniffing at 6 to 10 Hz make columns? (Figure 4c, bottom)
extends: migliore2007/two-columns

stimSourceParams:
  sniffs: {rate_hz: [6, 10]}
