"""The prompt tutor's routes."""
