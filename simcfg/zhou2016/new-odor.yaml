description: How does the full ring answer a new measured odor, after others? (Figures 2 to 8)
extends: zhou2016/training # give it the last of those runs as --weights-from
odor: 39

phases:
  - {odor: none, duration: 700}
  - {name: new odor, duration: 5000}
