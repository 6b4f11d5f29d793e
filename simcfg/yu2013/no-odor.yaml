description: Is any inhibition learned without an odor? (Figure 4A)
extends: yu2013/small
odor: none
duration: 10000
