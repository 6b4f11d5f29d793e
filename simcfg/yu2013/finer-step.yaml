description: Does a step of 0.01 ms change the weights? (Figure S2)
extends: yu2013/small
odor: k3-3
duration: 10000
dt: 0.01
