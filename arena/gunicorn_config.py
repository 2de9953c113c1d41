"""gunicorn's settings: `gunicorn -c python:arena.gunicorn_config`. Its own flags win over them."""

import gc
import os
import sys
from typing import Any

from arena.config import load_settings
from arena.core import processes
from arena.core.errors import Misconfigured

wsgi_app = "arena.wsgi:app"
preload_app = True
try:
    workers = load_settings().web_processes
except Misconfigured as error:
    sys.exit(f"Error: {error.message}")
# A stream holds a thread, and threads start only when needed. gevent ends a burst of streams sooner
# (benchmarks/streams.py), but under it a wait for SQLite or a large upload stalls the whole process.
worker_class = "gthread"
threads = 1000
worker_connections = 2000
keepalive = 5
graceful_timeout = processes.DRAIN_SECONDS
loglevel = "warning"
# Its one default path would be fought over by every instance on the machine.
control_socket_disable = True

# prometheus_client looks for this when it is imported, which is before any of gunicorn's hooks run.
if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
    os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(processes.scratch_folder())
worker_tmp_dir = str(processes.scratch_root())


def on_starting(_server: Any) -> None:
    processes.allow_many_files()
    processes.end_with_supervisor()
    # The loaded app then stays in pages that the forks share, and no collection pauses to walk it.
    gc.freeze()


def child_exit(_server: Any, worker: Any) -> None:
    from prometheus_client.multiprocess import mark_process_dead

    mark_process_dead(worker.pid)  # type: ignore[no-untyped-call]


def worker_exit(_server: Any, worker: Any) -> None:
    """Python would wait for every stream's thread, however long ago the time to drain ran out."""
    if worker.booted and worker.pid == os.getpid():
        os._exit(0)
