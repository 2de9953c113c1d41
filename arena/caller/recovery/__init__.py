"""Deciding what to do on failure: what it means, and whether to wait, ask another way or give up."""
