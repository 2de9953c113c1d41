"""`arena worker`."""

import logging
import signal

import click

from arena.cli.context import open_instance
from arena.runs.worker import Worker


@click.command()
def worker() -> None:
    """Carry out runs until stopped. Any number of workers may share a database."""
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(message)s")
    running = Worker(open_instance())
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: running.stop())
    running.run()
