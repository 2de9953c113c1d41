"""Keeping credentials out of what is shown, be it a model's settings or a provider's words."""
