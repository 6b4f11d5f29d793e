description: A sample of the stored formats, in which a cell is ablated halfway
extends: ../format1/ring.yaml
phases:
  - {name: before, duration: 60}
  - {name: after, duration: 60, ablate: {pop: mitral, cellList: [1]}}
measures:
  late: {measure: rate, population: mitral, phase: after}
