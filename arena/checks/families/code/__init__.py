"""Testing the Python in a reply."""
