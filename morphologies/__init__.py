"""Growth recipes and the layers of the bulb, shipped as package data."""
