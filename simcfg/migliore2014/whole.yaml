description: The same cells at the size of a mouse's bulb, 1,800 glomeruli with synthetic input (no figure)
extends: migliore2014/full
odor: synthetic

# Nobody has imaged all glomeruli. They are spread evenly around the bulb, and the odor is a random
# pattern with the statistics of the measured dorsal ones. docs/scaling.md says what this run needs.
public_data: null
generated_odors: {names: [synthetic]}
bulb:
  glomeruli: {count: 1800, area_mm2: null}

popParams:
  # Ours. It keeps the paper's 109 granule cells to a mitral cell, and so their 10 spines each.
  granule: {grid_um: 12.5}
