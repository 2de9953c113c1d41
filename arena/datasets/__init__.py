"""Datasets and the versions of their content."""
