"""Copying a whole instance to one file and back, between any two databases."""
