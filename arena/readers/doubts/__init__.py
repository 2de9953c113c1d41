"""Warnings about a file that was read, but may not give the score that its owner means."""
