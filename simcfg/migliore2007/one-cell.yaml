description: Does a column form under a lone mitral cell? (the control of Figure 3; Figure 5, left)
extends: migliore2007
odor: first
duration: 20000
measures: {column_width: {}}

popParams:
  mitral: {positions_um: [0]}
