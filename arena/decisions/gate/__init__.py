"""Failing a CI job where a run is worse than a baseline kept in a file."""
