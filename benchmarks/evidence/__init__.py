"""Evidence problems and other people's samplers, for the rows that compare whole fits."""
