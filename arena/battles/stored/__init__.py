"""Battles on the replies that runs have stored, which need no call to the models."""
