description: Does the column form when the sniffs differ in strength? (Figure 3d)
extends: migliore2007/one-cell

stimSourceParams:
  sniffs: {peak_ns: 8, spread: 0.25} # 6 to 10 nS, the range that the text gives for Figure 4
