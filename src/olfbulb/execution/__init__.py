"""Taking checked experiments through the stages, one at a time or many at once."""
