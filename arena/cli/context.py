"""The instance that a command works on."""

import click
from flask import Flask

from arena.app import create_app
from arena.cli.startup import loading
from arena.instance import prepare


def open_instance() -> Flask:
    """Migrate the instance, and keep its app context open until the command ends."""
    with loading():
        app = create_app()
        prepare(app)
    click.get_current_context().with_resource(app.app_context())
    return app
