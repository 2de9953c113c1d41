"""Arena: evaluation, blind battles and a leaderboard for language models."""
