# The glomerular layer of Cavarretta et al. 2016, as released in 2018 (ModelDB 240116). It has no
# cells, and is a transform of each glomerulus's response r at the concentration c:
#
#   receptors   a = greatest / (1 + ((1 + K/c) / eta)^hill)
#   normalised  b = max(0, a - mean(a)), with the mean over all measured glomeruli
#   contrast    d = max(0, b - inhibition / (1 + inhibition_half * (1/b - 1)))
#
# `glomerular_layer: STAGE` turns it on, and takes from here each value that the experiment lacks.
glomerular_layer_params:
  greatest: 25
  hill: 2
  inhibition: 0.5
  inhibition_half: 0.01
  # The release tabulates eta and K. They follow from these two, which are our fit to its tables:
  at_unit_concentration: 3.4544 # a = this * r at c = 1
  at_saturation: 1.5 # a = this * r / (max(r) - mean(r)) as c grows without bound
