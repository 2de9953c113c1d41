"""What every feature stands on. Nothing is imported here, so pure packages can use `errors` and `items`."""
