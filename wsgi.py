"""`gunicorn wsgi:app`. Runs also need `arena worker`."""

from arena.app import create_app
from arena.instance import prepare

app = create_app()
prepare(app)
