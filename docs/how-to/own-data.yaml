description: A lab's own imaging, sniffed with its own breathing trace (both synthetic here)
extends: yu2013/demo
duration: 3000

odor_table: {file: imaging.csv}
odor: lemon

stimSourceParams:
  sniffs: {times_ms: breathing.csv}
