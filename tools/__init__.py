"""Programs for working on Arena."""
