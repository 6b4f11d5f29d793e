"""Experiments: a model, a stimulus, a duration and what to record."""
