"""The version, apart from `__init__`, which imports the stages that record it."""

__version__ = "0.1.0"
