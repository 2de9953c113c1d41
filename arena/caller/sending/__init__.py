"""Sending a request: when it may leave, and the connection that carries it."""
