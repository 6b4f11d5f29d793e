"""NMODL generated from the model's definitions, and compiled into a cache."""

from olfbulb.mechanisms.compiler import Library, compiled

__all__ = ["Library", "compiled"]
