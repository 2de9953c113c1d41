"""Each model's score on each dataset, where it came from, and how models compare."""
