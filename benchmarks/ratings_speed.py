"""With every Chatbot Arena vote stored: fresh ratings against arena-rank, and the memory of an export.

python -m benchmarks.ratings_speed [DATA]
"""

import argparse
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import requests

from benchmarks.support.report import Report
from benchmarks.support.service import Service, running_service
from benchmarks.support.usage import web_processes
from benchmarks.support.venvs import peer_venv

WINNERS = ("model_a", "model_b", "tie", "tie (bothbad)")
SMALL_EXPORT = 10_000


def vote_lines(data: dict) -> list[str]:
    """The published counts as single votes, shuffled."""
    names = data["models"]
    kinds = [
        f"{names[first]},{names[second]},{winner}\n" for first, second in data["X"] for winner in WINNERS
    ]
    votes = np.repeat(np.array(kinds, dtype=object), np.ravel(data["Y"]))
    return np.random.default_rng(0).permutation(votes).tolist()


def import_votes(service: Service, lines: list[str], header: str = "model_a,model_b,winner") -> float:
    """The seconds that `arena votes import` took."""
    file = service.instance.with_name("votes.csv")
    file.write_text(f"{header}\n" + "".join(lines), encoding="utf-8")
    start = time.perf_counter()
    service.import_votes(file)
    return time.perf_counter() - start


def export(service: Service) -> tuple[int, float]:
    """How many votes `/api/rating/export` gave, and the most memory that a web process held meanwhile, in MB.

    It is sampled, since the kernel's own peak comes from hashing a password and could hide growth.
    """
    processes, lines, peak = web_processes(), 0, 0
    with requests.Session() as http:
        http.trust_env = False
        http.headers["Authorization"] = service.token
        for chunk in http.get(f"{service.url}/api/rating/export", stream=True).iter_content(2**16):
            lines += chunk.count(b"\n")
            peak = max(peak, *(process.memory_info().rss for process in processes))
    # One line a vote, between the document's first line and its last.
    return lines - 2, peak / 2**20


def fresh_ratings(service: Service) -> tuple[float, float]:
    """The median seconds that a vote takes, and that the first read of the ratings after it takes."""
    votes, reads, counted = [], [], None
    for number in range(21):
        start = time.perf_counter()
        service.call("POST", "/testing/battle_result", {"llm1": number + 1, "llm2": number + 2, "winner": 1})
        voted = time.perf_counter()
        rows = service.call("GET", "/ranking/arena")["data"]
        reads.append(time.perf_counter() - voted)
        votes.append(voted - start)
        before, counted = counted, sum(row["votes"] for row in rows) // 2
        if before is not None and counted != before + 1:
            raise RuntimeError("The ratings did not count the new vote.")
    return statistics.median(votes), statistics.median(reads)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    file = parser.parse_args().data / "votes" / "chatbotarena_20240814.json"
    data = json.loads(file.read_text(encoding="utf-8"))
    python = peer_venv("arena-rank", "arena-rank==0.1.1") / "python"
    lines = vote_lines(data)
    report = Report(f"Ratings from {len(lines):,} votes on {len(data['models'])} models")

    with running_service() as service:
        import_votes(service, lines[:SMALL_EXPORT])
        few, small_peak = export(service)
        import_seconds = import_votes(service, lines)
        start = time.perf_counter()
        many, large_peak = export(service)
        export_seconds = time.perf_counter() - start
        if many != len(lines):
            raise RuntimeError(f"The export has {many:,} votes.")
        ours = service.call("GET", "/ranking/arena")["data"]
        vote, read = fresh_ratings(service)
    timing = [python, Path(__file__).with_name("ratings_peer.py"), file]
    peer = json.loads(subprocess.run(timing, check=True, stdout=subprocess.PIPE).stdout)

    report.figure("Ours: storing one more vote, over HTTP", 1000 * vote, "ms")
    report.figure("Ours: the next GET /ranking/arena", 1000 * read, "ms")
    report.figure("arena-rank, warm: ratings and intervals from votes in memory", 1000 * peer["total"], "ms")
    report.figure("  of which the fit, after counting the votes", 1000 * peer["fit"], "ms")
    report.figure(
        "Times faster, with our vote and read together", peer["total"] / (vote + read), "×", at_least=20
    )
    level = 1500 - statistics.mean(peer["ratings"].values())
    apart = max(abs(row["rating"] - peer["ratings"][row["name"]] - level) for row in ours)
    report.figure("Largest difference between the two fits", apart, "pts")
    report.figure(f"Peak memory of a web process, exporting {few:,} votes", small_peak, "MB")
    report.figure(f"  exporting {many:,}", large_peak, "MB", at_most=round(1.1 * small_peak, 1))
    report.figure("  votes a second", round(many / export_seconds))
    report.figure("Votes imported a second", round((many - few) / import_seconds))
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
