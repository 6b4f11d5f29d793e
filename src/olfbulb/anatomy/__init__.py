"""The shapes of cells."""
