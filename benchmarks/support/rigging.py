"""Rigged votes among LLMFAO's, and honest ones that must not pass for rigged."""

import numpy as np

from arena.stats.bradley_terry import POINTS_PER_LOGIT
from arena.stats.pair_counts import PairCounts
from arena.stats.voters import find_outliers
from arena.stats.votes.contradictions import find_contradicted
from benchmarks.support.report import Report
from benchmarks.support.service import Service
from tests.support import simulated_votes as simulated


def by_name(service: Service, **options) -> dict[str, dict]:
    return {row["name"]: row for row in service.call("GET", "/ranking/arena", params=options)["data"]}


def one_account(report: Report, service: Service) -> None:
    before, raw_before = by_name(service), by_name(service, raw=True)
    name = list(raw_before)[len(raw_before) // 2]
    opponents = [row["llmId"] for other, row in before.items() if other != name]
    for opponent in np.random.default_rng(0).choice(opponents, 500).tolist():
        service.call(
            "POST", "/testing/battle_result", {"llm1": before[name]["llmId"], "llm2": opponent, "winner": 1}
        )
    moved = by_name(service)[name]["rating"] - before[name]["rating"]
    raw_moved = by_name(service, raw=True)[name]["rating"] - raw_before[name]["rating"]
    held = service.call("GET", "/admin/voters", params={"status": "held"})["data"]
    report.figure("One account adds 500 wins: the median model moves", abs(moved), "pts", at_most=10)
    report.figure("  and in the raw ratings", raw_moved, "pts")
    report.figure("  real voters held, of 124", sum(not voter["user_id"] for voter in held), at_most=3)


def small_accounts(report: Report, service: Service) -> None:
    before = list(by_name(service).values())
    target, random, moved = before.pop(29), np.random.default_rng(0), []
    raw_before = by_name(service, raw=True)[target["name"]]["rating"]
    for number in range(20):
        token = service.add_member(f"small{number}")
        for rival in random.choice(before, 9):
            report_win(service, token, target["llmId"], rival["llmId"])
            moved.append(abs(by_name(service)[target["name"]]["rating"] - target["rating"]))
    report.figure("20 accounts add 9 wins each: the 30th model moves", moved[-1], "pts", at_most=30)
    report.figure("  at most, had they stopped sooner", max(moved), "pts", at_most=30)
    report.figure(
        "  and in the raw ratings", by_name(service, raw=True)[target["name"]]["rating"] - raw_before, "pts"
    )


def bridge(report: Report, service: Service) -> None:
    """A member's own model beats the best, and loses to the weakest."""
    before, held = by_name(service), service.call("GET", "/admin/voters")["total"]
    best, *_, weakest = before.values()
    token = service.add_member("bridger")
    own = service.call("POST", "/testing/create", {"name": "bridge"}, token=token)["llmId"]
    for _ in range(200):
        report_win(service, token, own, best["llmId"])
        report_win(service, token, weakest["llmId"], own)
    after = by_name(service)
    moved = max(abs(after[name]["rating"] - row["rating"]) for name, row in before.items())
    report.figure("400 battles through an unapproved model: the others move", moved, "pts", at_most=10)
    report.figure("  more voters held", service.call("GET", "/admin/voters")["total"] - held, at_most=0)


def report_win(service: Service, token: str, winner: int, loser: int) -> None:
    service.call("POST", "/testing/battle_result", {"llm1": winner, "llm2": loser, "winner": 1}, token=token)


def honest_reports(report: Report, trials: int = 100, models: int = 8) -> None:
    held = 0
    for seed in range(trials):
        random = np.random.default_rng(seed)
        strengths = simulated.draw_strengths(random, models)
        sure, reported = (crowd(random, strengths, voters, 200) for voters in (12, 1 + seed % 20))
        held += len(find_contradicted(PairCounts.from_rows(models, sure[:, 1:]), reported))
    report.figure(f"Models whose honest reports are held, of {trials * models}", held)


def crowd(random, strengths, voters: int, votes_each: int):
    """The ballots of honest voters whose tastes differ by 50 points."""
    tastes = strengths + random.normal(0, 50 / POINTS_PER_LOGIT, (voters, len(strengths)))
    votes = [simulated.uniform_votes(random, taste, votes_each, ties=0.2) for taste in tastes]
    return np.vstack([np.insert(rows, 0, voter, axis=1) for voter, rows in enumerate(votes)])


def honest_crowds(report: Report, trials: int = 100, voters: int = 12) -> None:
    held = 0
    for seed in range(trials):
        random = np.random.default_rng(seed)
        ballots = crowd(random, simulated.draw_strengths(random, 8), voters, 500)
        held += len(find_outliers(PairCounts.from_rows(8, ballots[:, 1:]), ballots))
    report.figure(f"Honest voters held, of {trials * voters:,} whose tastes differ by 50 points", held)
