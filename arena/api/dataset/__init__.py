"""`/dataset`."""
