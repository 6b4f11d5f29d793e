"""The public objects and functions. They check their arguments, and call the earlier stages."""
