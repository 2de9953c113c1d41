"""`gunicorn wsgi:app`. Runs also need `arena worker`."""

from arena.wsgi import app

__all__ = ["app"]
