"""`arena serve`: gunicorn and a worker under one small supervisor."""

import signal
import socket
import subprocess
import sys
import threading
from dataclasses import dataclass

import click

from arena.accounts.delivery import check_delivery
from arena.cli.context import open_instance
from arena.core.db import db

WEB_PROCESSES = 2
WEB_THREADS = 600
RESTART_SECONDS = 1.0
DRAIN_SECONDS = 30


@dataclass
class Child:
    name: str
    arguments: list[str]
    descriptors: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        self.start()

    def start(self) -> None:
        self.process = subprocess.Popen([sys.executable, "-m", *self.arguments], pass_fds=self.descriptors)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option(
    "--port", default=8000, show_default=True, type=click.IntRange(0, 65535), help="0 picks a free one."
)
def serve(host: str, port: int) -> None:
    """Migrate, then run gunicorn and a worker, restart either if it dies, and stop both on Ctrl-C."""
    listener = _listen(host, port)
    open_instance()
    for notice in check_delivery():
        click.echo(notice, err=True)
    db.engine.dispose()
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stopping.set())
    children = [
        Child("web server", _gunicorn(listener), (listener.fileno(),)),
        Child("worker", ["arena", "worker"]),
    ]
    shown = f"[{host}]" if ":" in host else host
    click.echo(f"Arena is at http://{shown}:{listener.getsockname()[1]}")
    while not stopping.wait(RESTART_SECONDS):
        for child in children:
            if (status := child.process.poll()) is not None:
                click.echo(f"The {child.name} ended with status {status}; starting it again.", err=True)
                child.start()
    listener.close()
    for child in children:
        child.process.terminate()
    for child in children:
        try:
            child.process.wait(DRAIN_SECONDS + 5)
        except subprocess.TimeoutExpired:
            child.process.kill()


def _listen(host: str, port: int) -> socket.socket:
    """The supervisor owns the socket, so requests wait in its backlog while gunicorn starts or restarts."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise click.ClickException(f"Cannot listen on {host}:{port}: {error.strerror}") from None


def _gunicorn(listener: socket.socket) -> list[str]:
    return [
        "gunicorn",
        f"--bind=fd://{listener.fileno()}",
        f"--workers={WEB_PROCESSES}",
        "--worker-class=gthread",
        f"--threads={WEB_THREADS}",
        f"--graceful-timeout={DRAIN_SECONDS}",
        "--log-level=warning",
        "arena.app:create_app()",
    ]
