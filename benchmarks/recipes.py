"""What checks cost: three rule checks against bare threads and promptfoo, and scoring replies again.

python -m benchmarks.recipes [rules] [rescoring]
"""

import compileall
import json
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.support import promptfoo
from benchmarks.support.isolation import isolate_this_process
from benchmarks.support.peers import CONCURRENCY, arena_eval
from benchmarks.support.provider import Provider, running_provider
from benchmarks.support.questions import questions, questions_csv
from benchmarks.support.report import Report
from benchmarks.support.service import ROOT, Service, running_service
from benchmarks.support.usage import descendant
from benchmarks.throughput import QUESTIONS, ROUNDS, bare_threads, served_run, whole_process

SMALL, LARGE = 14_000, 140_000
# The provider always answers A, which is right for a quarter of the questions.
RULES = [
    {"type": "contains", "value": "ANSWER: {answer}"},
    {"type": "regex", "value": r"^ANSWER: [A-D]\b"},
    {"type": "not-icontains", "value": "sorry"},
]


def arena_with_rules(folder: Path, provider: Provider, count: int) -> list:
    (folder / "recipe.json").write_text(json.dumps({"checks": RULES}))
    return [*arena_eval(folder, provider, count), "--recipe", "recipe.json"]


def promptfoo_with_rules(folder: Path, provider: Provider, count: int) -> list:
    options = "".join(f"\n{letter}. {{{{{letter}}}}}" for letter in "ABCD")
    config = {
        "prompts": ["{{question}}" + options],
        "providers": [
            {"id": "openai:chat:bench", "config": {"apiBaseUrl": provider.base_url, "apiKey": "unused"}}
        ],
        "defaultTest": {"assert": json.loads(json.dumps(RULES).replace("{answer}", "{{answer}}"))},
        "tests": [{"vars": row} for row in questions(count)],
    }
    (folder / "promptfooconfig.json").write_text(json.dumps(config))
    run = ("eval", "--max-concurrency", CONCURRENCY, "--no-cache", "--no-table", "--no-progress-bar")
    return ["env", "PROMPTFOO_FAILED_TEST_EXIT_CODE=0", *promptfoo.command(), *run]


def rules(report: Report) -> None:
    with running_provider(delay=0.2) as provider:
        with running_service() as service:
            llm = service.add_model("model", provider.url, concurrency=CONCURRENCY)
            dataset = service.add_dataset("crates", questions_csv(QUESTIONS))
            service.call("PUT", f"/dataset/recipe/{dataset}", {"checks": RULES})
            rounds = [(bare_threads(provider), served_run(service, llm, dataset)) for _ in range(ROUNDS)]
        bare, ours = map(median, zip(*rounds, strict=True))
        report.figure(f"{QUESTIONS:,} questions at 200 ms: bare requests threads", bare, "s")
        report.figure("a run with three rule checks", ours, "s")
        report.figure("Arena / bare", ours / bare, "×", at_most=1.1)
        programs = arena_with_rules, promptfoo_with_rules
        rounds = [[whole_process(program, provider) for program in programs] for _ in range(ROUNDS)]
        ours, theirs = map(median, zip(*rounds, strict=True))
        report.figure("arena eval, whole process", ours, "s")
        report.figure(f"promptfoo {promptfoo.VERSION}, whole process", theirs, "s")
        report.figure("arena eval / promptfoo", ours / theirs, "×", at_most=0.4)


class Timed(NamedTuple):
    seconds: float
    # The worker's peak.
    megabytes: float


def timed_run(service: Service, llm: int, dataset: int, **options: bool) -> Timed:
    worker, started, peak = descendant("worker"), time.monotonic(), 0
    run_id = service.start_run(llm, dataset, **options)
    while (run := service.call("GET", f"/testing/run/{run_id}"))["status"] in ("queued", "running"):
        peak = max(peak, worker.memory_info().rss)
        time.sleep(0.1)
    if (run["status"], run["credit"], run["reused"]) != ("done", 25, run["total"] if options else 0):
        raise RuntimeError(f"The run went wrong: {run}")
    return Timed(time.monotonic() - started, peak / 2**20)


def asked_and_rescored(size: int) -> tuple[Timed, Timed]:
    with running_provider() as provider, running_service() as service:
        llm = service.add_model("model", provider.url, concurrency=32)
        # The worker must have started before the clock does.
        service.finished_run(service.start_run(llm, service.add_dataset("warm-up", questions_csv(100))))
        asked = timed_run(service, llm, dataset := service.add_dataset("questions", questions_csv(size)))
        service.call("PUT", f"/dataset/recipe/{dataset}", {"checks": [{"type": "answer"}, RULES[2]]})
        return asked, timed_run(service, llm, dataset, reuse=True)


def rescoring(report: Report) -> None:
    (asked, small), (_, large) = asked_and_rescored(SMALL), asked_and_rescored(LARGE)
    report.figure(f"{SMALL:,} questions, asked of a provider with no latency", asked.seconds, "s")
    for size, figures in ((SMALL, small), (LARGE, large)):
        report.figure(f"{size:,} stored replies, scored again with one more check", figures.seconds, "s")
        report.figure("the worker's peak memory", figures.megabytes, "MB")
    report.figure("scoring again / asking", small.seconds / asked.seconds, "×", at_most=0.5)
    report.figure("time, large over small", large.seconds / small.seconds, "×", at_most=11)
    report.figure("memory, large over small", large.megabytes / small.megabytes, "×", at_most=1.5)


def main() -> int:
    promptfoo.command()
    isolate_this_process()
    for folder in ("arena", "migrations"):
        compileall.compile_dir(ROOT / folder, quiet=1)
    report = Report(f"Recipes and checks; the first part gives medians of {ROUNDS}")
    for part in (rules, rescoring):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part(report)
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
