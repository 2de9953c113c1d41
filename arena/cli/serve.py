"""`arena serve`: gunicorn and a worker under one small supervisor."""

import errno
import signal
import socket
import time

import click

from arena.accounts.delivery import check_delivery
from arena.cli.context import open_instance
from arena.cli.supervisor import Child, Supervisor
from arena.core.db import db
from arena.core.logs import configure_logging
from arena.core.settings import settings

# A server that was stopped just now holds its port while it drains.
PORT_PATIENCE_SECONDS = 3


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="0 picks a free one."
)
def serve(host: str, port: int) -> None:
    """Migrate, then run gunicorn and a worker, restart either if it dies, and stop both on Ctrl-C."""
    with _listen(host, port) as listener:
        open_instance()
        configure_logging(settings())
        for notice in check_delivery():
            click.echo(notice, err=True)
        db.engine.dispose()
        gunicorn = ["gunicorn", "--config=python:arena.gunicorn_config", f"--bind=fd://{listener.fileno()}"]
        supervisor = Supervisor(
            [
                Child("web server", gunicorn, (listener.fileno(),), abort_signal=signal.SIGQUIT),
                Child("worker", ["arena", "worker"]),
            ]
        )
        supervisor.start()
        shown = f"[{host}]" if ":" in host else host
        click.echo(f"Arena is at http://{shown}:{listener.getsockname()[1]}")
        supervisor.keep_running()
    supervisor.stop()


def _listen(host: str, port: int) -> socket.socket:
    """The supervisor owns the socket, so requests wait in its backlog while gunicorn starts or restarts."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    give_up = time.monotonic() + PORT_PATIENCE_SECONDS
    while True:
        try:
            return socket.create_server((host, port), family=family, backlog=2048)
        except OSError as error:
            if error.errno != errno.EADDRINUSE or time.monotonic() > give_up:
                raise click.ClickException(f"Cannot listen on {host}:{port}: {error.strerror}") from None
        time.sleep(0.1)
