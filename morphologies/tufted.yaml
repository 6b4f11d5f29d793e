# A middle tufted cell. The figures are from the release of Cavarretta et al. 2018, ModelDB 240116,
# and the method is that of mitral.yaml, which explains the keys. What is not stated here is as there.
description: A middle tufted cell, with its soma and laterals in the outer plexiform layer
extends: mitral.yaml

recipe:
  soma:
    under_top_um: [50, 100] # below the top of the plexiform layer, and not in the mitral layer
    offset_um: 25
  apical: {diam_um: 4, tuft_branches: 5, tuft_um: [40, 80]}
  stems: {fewest: 2, most: 6, from_normal_deg: 90}
  fork_probability: [0.9, 0.71, 0.63, 0.58, 0.25, 0.13]
  branch_um:
    - {mean: 23.3, within: [20, 100]}
    - {mean: 53.3, within: [20, 260]}
    - {mean: 142, within: [20, 380]}
    - {mean: 180, within: [20, 520]}
    - {mean: 306.7, within: [20, 560]}
    - {mean: 106.7, within: [2, 240]}
  path_um: {mean: 654.47, sd: 286.43, within: [50, 1260]}
  wander_theta_rad: {scale: 0.15, within: [-1.2, 1.2]}
  wander_phi_rad: {scale: 0.15}
  diameter: {least_um: 0, extra_um: 2.25, decay_per_um: 0.00173}
