"""What every route is built from."""
