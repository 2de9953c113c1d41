"""Building a request: where it goes, with which headers, and its body."""
