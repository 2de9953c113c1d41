"""`/ranking`."""
