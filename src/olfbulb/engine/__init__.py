"""Running a form on NEURON, in worker processes under MPI. No other stage touches NEURON."""
