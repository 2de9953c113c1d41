"""Real PostgreSQL and Redis on free loopback ports, with their files in a temporary folder.

As a pytest plugin it offers `postgres_url` and `redis_url`. Elsewhere: `with Postgres() as server`.
"""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.client import wait_for


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def program(name, *folders):
    """Debian keeps some servers off the PATH."""
    found = shutil.which(name) or shutil.which(name, path=os.pathsep.join(map(str, folders)))
    assert found, f"{name} is not installed; .ci/run installs what the extended tests need"
    return found


class Server:
    """Subclasses give `command` and `answers`. A stopped server starts again on the same port and files."""

    stop_signal = signal.SIGTERM

    def __init__(self, **identity):
        self.port = free_port()
        # Not pytest's folder, which no other user may enter.
        self.folder = Path(tempfile.mkdtemp(prefix=f"arena-{type(self).__name__.lower()}-"))
        self.launch = {"cwd": self.folder, **identity}
        if identity:
            shutil.chown(self.folder, identity["user"])

    def start(self):
        log = self.folder / "log.txt"
        with log.open("a") as output:
            self.process = subprocess.Popen(self.command(), stdout=output, stderr=output, **self.launch)

        def is_up():
            assert self.process.poll() is None, log.read_text()
            return self.answers()

        wait_for(is_up)

    def stop(self, how=None):
        self.process.send_signal(how or self.stop_signal)
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()
        shutil.rmtree(self.folder)


class Postgres(Server):
    """Its collation and time zone are not C and UTC, so that code which assumes those fails here."""

    stop_signal = signal.SIGINT

    def __init__(self, *, durable=False):
        # PostgreSQL refuses to run as root.
        super().__init__(**({"user": "postgres", "extra_groups": []} if os.geteuid() == 0 else {}))
        self.settings = {
            "listen_addresses": "127.0.0.1",
            "port": self.port,
            "unix_socket_directories": "",
            "timezone": "Asia/Kathmandu",
            "fsync": "on" if durable else "off",
        }
        options = "-D data -U arena --auth=trust --no-sync -E UTF8 --locale=C.UTF-8"
        collation = "--locale-provider=icu --icu-locale=en-US"
        initdb = [self._program("initdb"), *options.split(), *collation.split()]
        subprocess.run(initdb, check=True, stdout=subprocess.DEVNULL, **self.launch)

    @staticmethod
    def _program(name):
        return program(name, *sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True))

    def command(self):
        settings = [f"--{name}={value}" for name, value in self.settings.items()]
        return [self._program("postgres"), "-D", "data", *settings]

    def answers(self):
        import psycopg

        try:
            return self.execute("SELECT 1")
        except psycopg.OperationalError:
            return False

    def execute(self, statement, url=None):
        import psycopg

        with psycopg.connect(url or self._url("postgres"), autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    @contextmanager
    def database(self, copy_of="template1"):
        """The URL of a new database: empty, or a copy of the one at another URL."""
        name = f"arena_{secrets.token_hex(6)}"
        self.execute(f"CREATE DATABASE {name} TEMPLATE {copy_of.rpartition('/')[2]}")
        yield self._url(name)
        self.execute(f"DROP DATABASE {name} WITH (FORCE)")

    def _url(self, name):
        return f"postgresql://arena@127.0.0.1:{self.port}/{name}"


class Redis(Server):
    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def command(self):
        return [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]

    def answers(self):
        try:
            return self._ask("PING") == b"+PONG"
        except OSError:
            return False

    def flush(self):
        assert self._ask("FLUSHALL") == b"+OK"

    def _ask(self, command):
        with socket.create_connection(("127.0.0.1", self.port)) as connection:
            connection.sendall(f"{command}\r\n".encode())
            return connection.recv(100).strip()


@pytest.fixture(scope="session")
def postgres():
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    with Redis() as server:
        yield server


@pytest.fixture
def postgres_url(postgres):
    """A new, empty database."""
    with postgres.database() as url:
        yield url


@pytest.fixture
def redis_url(redis):
    """An empty Redis."""
    redis.flush()
    return redis.url
