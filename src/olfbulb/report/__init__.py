"""A run in words, in figures, and as one HTML file."""
