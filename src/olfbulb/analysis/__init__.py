"""Measures of activity and of weights, as pure functions on arrays."""
