"""From scores to an answer: which model to use, and whether a change made it worse."""
