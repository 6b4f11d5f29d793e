# A mitral cell. The method is that of Migliore et al. 2014, who fitted it to eight cells of
# Igarashi et al. 2012 (J Neurosci 32:7970). The figures are from the authors' release of 2015.
# A draw outside its range, `within`, is drawn again.
description: A mitral cell, with its tuft in a glomerulus and its laterals in the plexiform layer

recipe:
  step_um: 20 # lengths round down to whole steps, and are one at least
  soma:
    cylinders_um: [[42, 24.7], [28, 13.8], [28, 13.8], [27, 16.4], [36, 8.8]] # length, diameter
    offset_um: [50, 100] # from below its glomerulus; each sister cell has a sector of its own
  apical: # with this, a cell grows in the layers of bulb.yaml
    diam_um: 5
    tuft_branches: [4, 6]
    tuft_um: [40, 60]
    tuft_diam_um: 0.8
  # fewest + floor(an exponential draw with the mean `extra`), evenly spaced around the normal
  stems: {fewest: 4, extra: 1, most: 9, from_normal_deg: 60}
  fork_probability: [0.75, 0.63, 0.42, 0.28, 0.06] # by order, from 0; none forks beyond
  branch_um: # of a branch that forks, by order; exponential; the last holds for all after it
    - {mean: 85.32, within: [2.95, 325]}
    - {mean: 226.61, within: [0.5, 825]}
  path_um: {mean: 837.97, sd: 283.04, within: [50, 1800]} # from the soma to a tip; normal
  fork_angle_rad: {mean: 0.5, within: [3.14159265 / 24, 3.14159265 / 5]} # exponential
  # Laplace noise, which moves each point and leaves the heading alone
  wander_theta_rad: {scale: 0.1407, within: [-1.56, 1.18]} # towards the layer's normal
  wander_phi_rad: {scale: 0.16} # around it
  diameter: {least_um: 0.9, extra_um: 2.6, decay_per_um: 0.0013} # least + extra * exp(-decay * path)
  inward_um: 1.5 # how hard a rising step is turned back, at the top of the plexiform layer
