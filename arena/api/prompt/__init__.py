"""The prompt API's routes."""
