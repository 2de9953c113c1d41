"""How much of `api_RPM` a backlog uses, with two workers and a person chatting, as the provider sees it.

python -m benchmarks.budget
"""

import random
import sys
import time
from bisect import bisect_left
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import product
from statistics import median, quantiles

import requests

from benchmarks.support.provider import Provider, running_provider
from benchmarks.support.questions import questions_csv
from benchmarks.support.report import Report
from benchmarks.support.service import Service, running_service

RATES = (60, 600, 3000)
SECONDS = 90


def chat(service: Service, llm_id: int, seconds: float) -> list[float]:
    """The moments at which the person sent a message."""
    pauses, sent = random.Random(llm_id), []
    end = time.monotonic() + seconds
    with requests.Session() as http:
        http.trust_env = False
        http.headers["Authorization"] = service.token
        while time.monotonic() < end:
            time.sleep(pauses.uniform(0.5, 2.5))
            sent.append(time.monotonic())
            body = {"llmId": llm_id, "prompt": "Hello"}
            http.post(f"{service.url}/testing/stream_generate", json=body, timeout=60).raise_for_status()
    return sent


def calls_a_minute(times: list[float]) -> list[int]:
    """In each whole minute that starts at a call or just after one; the extremes are among these."""
    starts = [start for moment in times for start in (moment, moment + 1e-6) if start + 60 <= times[-1]]
    return [bisect_left(times, start + 60) - bisect_left(times, start) for start in starts]


def show(report: Report, rate: int, provider: Provider, sent: list[float], overhead: float) -> None:
    arrivals = provider.arrivals()
    minutes = calls_a_minute([arrival.time for arrival in arrivals])
    report.figure(f"api_RPM {rate}: the busiest 60 s", 100 * max(minutes) / rate, "%", at_most=100)
    report.figure(f"api_RPM {rate}: the quietest 60 s", 100 * min(minutes) / rate, "%", at_least=95)
    # Only the person streams.
    chats = [arrival.time for arrival in arrivals if arrival.streamed]
    slot = (arrivals[-1].time - arrivals[0].time) / (len(arrivals) - 1)
    waits = [max(arrived - asked - overhead, 0) / slot for asked, arrived in zip(sent, chats, strict=True)]
    report.figure(f"api_RPM {rate}: the person's median wait, in slots", median(waits))
    report.figure(f"api_RPM {rate}: the longest of {len(waits)} waits, in slots", max(waits), at_most=1)
    report.note("")


def main() -> int:
    report = Report(f"Two runs on each of {len(RATES)} models for {SECONDS} s, at 200 ms a reply")
    with (
        running_service() as service,
        running_provider(delay=0.2) as unlimited,
        ExitStack() as stack,
        ThreadPoolExecutor(len(RATES) + 1) as people,
    ):
        service.start("worker")
        providers = [stack.enter_context(running_provider(delay=0.2)) for _ in RATES]
        models = [
            service.add_model(f"{rate} a minute", provider.url, api_RPM=rate, concurrency=64)
            for rate, provider in zip(RATES, providers, strict=True)
        ]
        free = service.add_model("no limit", unlimited.url)
        datasets = [service.add_dataset(name, questions_csv(max(RATES))) for name in ("one", "other")]
        chat(service, free, 5)
        unlimited.arrivals()
        for dataset_id, llm_id in product(datasets, models):
            service.start_run(llm_id, dataset_id)
        *sent, sent_freely = people.map(lambda llm_id: chat(service, llm_id, SECONDS), [*models, free])
        ways = [got.time - asked for asked, got in zip(sent_freely, unlimited.arrivals(), strict=True)]
        # Not the longest, since one stall of the machine would then excuse any wait.
        overhead = quantiles(ways, n=20, method="inclusive")[-1]
        report.figure("p95 of a message's way to a model with no limit", 1000 * overhead, "ms")
        report.note("Waits are counted beyond that.\n")
        for rate, provider, moments in zip(RATES, providers, sent, strict=True):
            show(report, rate, provider, moments, overhead)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
