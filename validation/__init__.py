"""The claims, and the recorded report, shipped as package data."""
