"""Finding the best of several models with fewer calls than testing each on every question."""
