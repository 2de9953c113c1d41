"""From the stored results to the figures and warnings of a run."""
