"""gunicorn reads this by itself, so `gunicorn wsgi:app` is set up as under `arena serve`."""

from arena.gunicorn_config import *  # noqa: F403
