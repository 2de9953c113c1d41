"""Testing a model on a dataset: asking every question, and keeping and grading every reply."""
