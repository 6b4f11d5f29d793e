description: What does the ring learn from a weak odor? (Figures 3 and 4)
extends: yu2013/small
odor: (+)-carvone
duration: 10000
