"""Reading 100 models x 50 datasets from the real service, against reading one cell.

python -m benchmarks.leaderboard
"""

import random
import sys
import time
from itertools import product
from statistics import median

import requests
from sqlalchemy import create_engine, insert

from arena.core.columns import now
from arena.leaderboard.models import Cell
from arena.stats.scores import proportion_interval
from benchmarks.support.report import Report
from benchmarks.support.service import Service, running_service

MODELS, DATASETS, QUESTIONS, ROUNDS = 100, 50, 1531, 60
TARGETS = {"list": 12, "average_list": 4, "leaderboard": None}


class Board:
    def __init__(self, service: Service) -> None:
        self.service = service
        self.random = random.Random(1)
        self.http = requests.Session()
        self.http.trust_env = False

    def fill(self) -> None:
        for number in range(MODELS):
            self.service.call("POST", "/testing/create", {"name": f"model {number}"})
        for number in range(DATASETS):
            self.service.call("POST", "/dataset/create", {"name": f"dataset {number}"})
        # Straight into the table, since 5,000 runs would take far longer than what is measured.
        cells = [self.cell(*pair) for pair in product(range(1, MODELS + 1), range(1, DATASETS + 1))]
        with create_engine(f"sqlite:///{self.service.instance / 'arena.db'}").begin() as database:
            database.execute(insert(Cell.__table__), cells)

    def cell(self, llm_id: int, dataset_id: int) -> dict[str, object]:
        """As a run leaves it."""
        correct = self.random.randint(0, QUESTIONS)
        low, high = proportion_interval(correct, QUESTIONS)
        return {
            "llm_id": llm_id,
            "dataset_id": dataset_id,
            "credit": 100 * correct / QUESTIONS,
            "source": "run",
            "interval_low": low,
            "interval_high": high,
            "sample_size": QUESTIONS,
            "cost": self.random.random(),
            "add_time": now(),
        }

    def score(self) -> None:
        score = {"llmId": 1, "datasetId": 1, "credit": self.random.uniform(0, 100)}
        self.service.call("POST", "/ranking/update", score)

    def read(self, method: str, route: str, status: int = 200, **options) -> tuple[float, requests.Response]:
        """Milliseconds until the whole reply has arrived, and the reply."""
        start = time.perf_counter()
        reply = self.http.request(method, f"{self.service.url}/ranking/{route}", timeout=60, **options)
        elapsed = time.perf_counter() - start
        if reply.status_code != status:
            raise RuntimeError(f"{route}: {reply.status_code}, not {status}")
        return 1000 * elapsed, reply

    def round(self) -> dict[str, float]:
        """Each read once, so that a noisy moment falls on all alike."""
        times = {}
        for route in TARGETS:
            self.score()
            times[f"{route}, first read after a new score"], _ = self.read("GET", route)
            times[f"{route}, nothing changed"], reply = self.read("GET", route)
            known = {"If-None-Match": reply.headers["ETag"]}
            times[f"{route}, 304"], _ = self.read("GET", route, 304, headers=known)
        times["one cell"], _ = self.read("POST", "retrieve", json={"llmId": 1, "datasetId": 1})
        return times


def main() -> int:
    report = Report(f"{MODELS} models x {DATASETS} datasets, every cell scored; medians of {ROUNDS} reads")
    with running_service() as service:
        board = Board(service)
        board.fill()
        rounds = [board.round() for _ in range(ROUNDS)]
    times = {name: median(each[name] for each in rounds) for name in rounds[0]}
    one_cell = times.pop("one cell")
    report.figure("one cell", one_cell, "ms")
    for name, elapsed in times.items():
        target = TARGETS[name.partition(",")[0]]
        report.figure(f"{name} ({elapsed:.1f} ms)", elapsed / one_cell, "x", at_most=target)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
