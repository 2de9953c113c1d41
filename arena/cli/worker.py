"""`arena worker`."""

import signal

import click

from arena.cli.context import open_instance
from arena.core import processes
from arena.core.logs import configure_logging
from arena.core.settings import settings
from arena.runs.worker import Worker


@click.command()
def worker() -> None:
    """Carry out runs until stopped. Any number of workers may share a database."""
    processes.allow_many_files()
    processes.end_with_supervisor()
    running = Worker(open_instance())
    configure_logging(settings())

    def drain(_number: int, _frame: object) -> None:
        # A second Ctrl-C ends it at once.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        running.stop()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, drain)
    running.run()
