# The layers of the mouse olfactory bulb, as ellipsoids with one centre; +z is dorsal.
# Source: Migliore, Cavarretta, Hines and Shepherd 2014, Front Comput Neurosci 8:50, and
# ModelDB 151681.
bulb:
  centre_um: [50, 1275, 0]
  semi_axes_um: # from the outside in
    glomeruli: [1200, 1550, 1200]
    plexiform_top: [1050, 1400, 1050]
    mitral_outer: [750, 1100, 750]
    mitral_inner: [700, 1050, 700]
    granule_bottom: [300, 650, 300]
  glomeruli:
    radius_um: 40
    mitral_cells: 5 # to each
    # Without positions_um, this many are spread evenly over this much of the dorsal side.
    count: 127
    area_mm2: 2
