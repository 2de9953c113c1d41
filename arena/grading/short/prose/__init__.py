"""What a text in words asserts, denies or only mentions."""
