"""A judge model's votes on stored replies, and how far it can be trusted."""
