"""The names on which the NeuroML that we write and the NeuroML that we read agree."""

UNBRANCHED = "sao864921383"  # the NeuroLex id that marks a segment group as one section
SPINES = "spine_group"
TUFT_INPUTS = "olfbulb_tuft_inputs"  # a cell's property: how many odor synapses' worth it takes
