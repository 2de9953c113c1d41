"""What guards the ratings: against rigging, against shared prompts, and against a poor judge."""
