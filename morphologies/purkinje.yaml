# A flat tree that resembles a Purkinje cell. The figures are illustrative: we chose them for the
# look, and fitted them to no data. mitral.yaml explains the keys.
description: A flat, Purkinje-like tree; its statistics are illustrative, not measured

# Outside a bulb, the soma is at the origin and the normal is +z: the tree lies in the x-y plane.
recipe:
  step_um: 3
  soma: {cylinders_um: [[22, 22]]}
  stems: {fewest: 1, most: 1, from_normal_deg: 90, azimuth_deg: 90}
  fork_probability: [1, 1, 1, 1, 0.95, 0.9, 0.8, 0.75, 0.7, 0.6, 0.5, 0.4, 0.2]
  branch_um:
    - {mean: 30, within: [20, 40]}
    - {mean: 20, within: [6, 45]}
  path_um: {mean: 170, sd: 45, within: [40, 300]}
  fork_angle_rad: {mean: 0.8, within: [0.4, 1.1]}
  wander_theta_rad: {scale: 0.05}
  wander_phi_rad: {scale: 0.25}
  diameter: {least_um: 0.7, extra_um: 5, decay_per_um: 0.018}
  drift_um: [0, 0.09, 0] # each step is drawn towards the surface of the cerebellum
