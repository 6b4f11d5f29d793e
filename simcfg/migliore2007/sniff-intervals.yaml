description: Does the column form with the later releases' random sniffs? (Figure 3c)
extends: migliore2007/one-cell

stimSourceParams:
  sniffs: {interval_ms: [100, 250]} # what the releases of 2010 and 2013 call "2 to 10 Hz"
