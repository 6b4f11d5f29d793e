"""Networks that have learned, as weight files, and the recipe of each."""
