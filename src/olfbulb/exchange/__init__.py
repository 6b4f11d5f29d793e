"""Runs and models in other tools' formats."""
