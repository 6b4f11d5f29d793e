description: Granule cell clusters at their somata synchronise two mitral cells (Figure 6, balanced)
extends: mctavish2012
odor: both
duration: 20000
measures: {synchrony: {}}
