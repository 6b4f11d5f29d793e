# A part of any bulb, for long protocols: one mitral cell to a glomerulus, and a quarter of its synapses.
# A granule cell keeps about ten spines. An experiment makes each inhibitory synapse four times as strong.
plasticity: false
second_order_dt: null
dt: 0.2 # docs/animals.md compares it, and the longer segments, with the defaults
hParams: {secondorder: 2}
record_events: false

bulb:
  glomeruli: {count: 87, mitral_cells: 1} # as many as Chae et al. 2019 saw in a half bulb, on average

popParams:
  granule: {grid_um: 62.5, radial: {segment_um: 60}}

connParams:
  reciprocal:
    um_per_synapse: 40
    search_um: 2.5 * 62.5
    excitatory: {initial_state: 50} # half weight
    inhibitory: {initial_state: 50}
