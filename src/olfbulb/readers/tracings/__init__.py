"""Traced cells, as lists of points: SWC, Neurolucida and HDF5."""
