"""One cell against recordings: the slice studies' protocols, their ranking, and `fit-cell`."""
