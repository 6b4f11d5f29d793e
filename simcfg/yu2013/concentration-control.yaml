description: Does a faint odor stand out with no inhibition at all? (Figure 7A)
extends: yu2013/small
odor: k3-3

popParams:
  granule: {numCells: 0}

phases:
  - {duration: 5000, concentration: 0}
  - {duration: 5000, concentration: 0.1}
  - {duration: 5000, concentration: 0.2}
  - {duration: 5000, concentration: 0.3}
  - {duration: 5000, concentration: 0.4}
  - {duration: 5000, concentration: 0.5}
  - {duration: 5000, concentration: 0.6}
  - {duration: 5000, concentration: 0.7}
  - {duration: 5000, concentration: 0.8}
  - {duration: 5000, concentration: 0.9}
  - {duration: 5000, concentration: 1}
