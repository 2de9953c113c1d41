"""`/testing`."""
