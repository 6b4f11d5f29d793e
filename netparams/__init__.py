"""What the circuit is: channels, cells, synapses, odors and a model per paper."""
