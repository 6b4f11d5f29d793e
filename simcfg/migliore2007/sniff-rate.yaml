description: Does the column form when the sniffs come at a random rate? (Figure 3c)
extends: migliore2007/one-cell

stimSourceParams:
  sniffs: {interval_ms: null, rate_hz: [2, 10]}
