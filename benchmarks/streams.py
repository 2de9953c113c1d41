"""500 streams at once through `arena serve`, with the leaderboard read meanwhile.

    python -m benchmarks.streams [--gevent]

All streams are opened in the same instant, by members, on a model that is not theirs. Each is timed from
before its connection to its last byte, and so is the same burst sent straight to the provider.
"""

import argparse
import asyncio
import json
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import cycle, islice, product
from urllib.parse import urlsplit

import psutil
from numpy import percentile

from arena.core.processes import allow_many_files
from benchmarks.support.provider import running_provider
from benchmarks.support.questions import questions_csv
from benchmarks.support.report import Report
from benchmarks.support.service import ROOT, running_service
from benchmarks.support.usage import cpu_seconds, descendant

STREAMS = 500
PIECE, PIECE_SECONDS = "word ", 0.2
READ_SECONDS = 0.05
MEMBERS, MODELS, DATASETS = 10, 20, 10
GEVENT = """
from arena.gunicorn_config import *
worker_class = "gevent"
# The app must be imported after the worker has patched the standard library.
preload_app = False
"""


@dataclass(frozen=True)
class Call:
    url: str
    body: dict | None = None
    token: str = ""

    async def timed(self) -> tuple[float, bytes | None]:
        """The seconds taken, and the body if the reply was a whole 200."""
        started, parts = time.monotonic(), urlsplit(self.url)
        body = json.dumps(self.body) if self.body else ""
        reader, writer = await asyncio.open_connection(parts.hostname, parts.port)
        writer.write(
            f"{'POST' if body else 'GET'} {parts.path} HTTP/1.1\r\nHost: {parts.netloc}\r\n"
            f"Authorization: {self.token}\r\nContent-Type: application/json\r\n"
            f"Content-Length: {len(body)}\r\n\r\n{body}".encode()
        )
        try:
            reply = await asyncio.wait_for(_read(reader), 60)
        except (OSError, EOFError, ValueError):
            reply = None
        writer.close()
        return time.monotonic() - started, reply


async def _read(reader: asyncio.StreamReader) -> bytes | None:
    head = (await reader.readuntil(b"\r\n\r\n")).lower()
    if not head.startswith(b"http/1.1 200"):
        return None
    if b"content-length:" in head:
        return await reader.readexactly(int(head.partition(b"content-length:")[2].split()[0]))
    body = b""
    while size := int(await reader.readline(), 16):
        body += (await reader.readexactly(size + 2))[:-2]
    return body


async def burst(streams: list[Call], read: Call | None = None):
    """Reads leave on a fixed beat, so a slow one does not hold back the next and hide the delay."""
    streaming = asyncio.gather(*(call.timed() for call in streams))
    reads = []
    while read and not streaming.done():
        reads.append(asyncio.create_task(read.timed()))
        await asyncio.sleep(READ_SECONDS)
    return await streaming, await asyncio.gather(*reads)


def p95(timings) -> float:
    return float(percentile([seconds for seconds, _ in timings], 95))


def fill(service, provider) -> tuple[int, list[str]]:
    """A leaderboard to read. Returns a model, and the members' tokens."""
    llms = [service.add_model(f"model-{n}", provider.url) for n in range(MODELS)]
    datasets = [service.add_dataset(f"dataset-{n}", questions_csv(4)) for n in range(DATASETS)]
    for n, (llm, dataset) in enumerate(product(llms, datasets)):
        service.call("POST", "/ranking/update", {"llmId": llm, "datasetId": dataset, "credit": n % 100})
        if (other := llms[n % MODELS]) != llm:
            service.call("POST", "/testing/battle_result", {"llm1": llm, "llm2": other, "winner": n % 3 - 1})
    accounts = [{"username": f"member-{n}", "password": service.password} for n in range(MEMBERS)]
    for n, account in enumerate(accounts):
        service.call("POST", "/user/register", account | {"mobile": f"138001380{n:02}"})
    return llms[0], [service.call("POST", "/user/login", account)["jwt"] for account in accounts]


@contextmanager
def serving_with_gevent(service):
    """A second gunicorn on the same instance. Yields its process id and its URL."""
    config = service.instance / "gevent_config.py"
    config.write_text(GEVENT)
    with socket.create_server(("127.0.0.1", 0), backlog=2048) as listener, service.log.open("ab") as log:
        command = [sys.executable, "-m", "gunicorn", f"--config={config}", f"--bind=fd://{listener.fileno()}"]
        options = {"cwd": ROOT, "env": service.environment, "stderr": log, "pass_fds": [listener.fileno()]}
        with subprocess.Popen(command, **options) as server:
            try:
                yield server.pid, f"http://127.0.0.1:{listener.getsockname()[1]}"
            finally:
                server.terminate()


@dataclass(frozen=True)
class Load:
    llm: int
    tokens: list[str]
    pieces: int
    providers_own: float

    def measure(self, report: Report, gunicorn_id: int, url: str, *, judged: bool) -> None:
        prompt = {"llmId": self.llm, "prompt": "Tell me a story."}
        tokens = islice(cycle(self.tokens), STREAMS)
        calls = [Call(f"{url}/testing/stream_generate", prompt, token) for token in tokens]
        read = Call(f"{url}/ranking/leaderboard")
        asyncio.run(burst(calls[:8], read))
        servers = psutil.Process(gunicorn_id).children()
        spent = -cpu_seconds(servers)
        streams, reads = asyncio.run(burst(calls, read))
        spent += cpu_seconds(servers)

        def figure(name: str, value: float, unit: str = "", **target: float) -> None:
            report.figure(f"  {name}", value, unit, **(target if judged else {}))

        expected = (PIECE * self.pieces).encode().split()
        figure(
            "whole streams", sum((body or b"").split() == expected for _, body in streams), at_least=STREAMS
        )
        figure("p95 duration over the provider's own", p95(streams) / self.providers_own, "×", at_most=1.25)
        figure("p95 of a leaderboard read", 1000 * p95(reads), "ms", at_most=200)
        figure("slowest leaderboard read", 1000 * max(seconds for seconds, _ in reads), "ms")
        figure("failed leaderboard reads", sum(body is None for _, body in reads), at_most=0)
        figure("web processes' CPU time", spent, "s")
        figure("web processes' memory", sum(server.memory_full_info().pss for server in servers) >> 20, "MB")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--pieces", type=int, default=50, help="in each stream")
    parser.add_argument("--gevent", action="store_true", help="also measure gunicorn's gevent workers")
    options = parser.parse_args()
    allow_many_files()
    report = Report(f"{STREAMS} streams at once, each of {options.pieces} pieces, 5 a second")
    with (
        running_provider(reply=PIECE, pieces=options.pieces, piece_interval=PIECE_SECONDS) as provider,
        running_service() as service,
    ):
        direct, _ = asyncio.run(burst([Call(provider.url, {"stream": True})] * STREAMS))
        report.figure("the provider's own p95 duration", own := p95(direct), "s")
        load = Load(*fill(service, provider), options.pieces, own)
        report.note("arena serve (gthread)")
        load.measure(report, descendant("gunicorn").pid, service.url, judged=True)
        if options.gevent:
            report.note("gevent")
            with serving_with_gevent(service) as server:
                load.measure(report, *server, judged=False)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
