"""Questions on which the models agree against the key."""
