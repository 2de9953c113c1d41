"""Whether ratings are right: against a published fit, in simulation, and under a flood of rigged votes.

python -m benchmarks.ratings [DATA]
"""

import argparse
import csv
import math
import sys
from pathlib import Path

import numpy as np

from arena.stats.bradley_terry import POINTS_PER_LOGIT, fit
from arena.stats.pair_counts import PairCounts
from arena.stats.pairing import draw_pair, pair_chances
from arena.stats.standings import standings
from arena.stats.style import fit_with_style
from arena.stats.voters import find_outliers
from benchmarks.support.report import Report
from benchmarks.support.service import Service, running_service
from tests.support import simulated_votes as simulated

MODELS = 20
# The service refits after every vote; refitting this much less often keeps the simulation short.
VOTES_BETWEEN_FITS = 50


def by_name(service: Service, **options) -> dict[str, dict]:
    return {row["name"]: row for row in service.call("GET", "/ranking/arena", params=options)["data"]}


def published_fit(report: Report, service: Service, folder: Path) -> None:
    rows = csv.DictReader((folder / "llmfao-golden.csv").read_text(encoding="utf-8").splitlines())
    golden = {
        r["item"]: 400 * math.log10(float(r["score"])) for r in rows if r["algorithm"] == "bradley_terry"
    }
    level, ours = 1500 - np.mean(list(golden.values())), by_name(service, raw=True)
    worst = max(abs(ours[name]["rating"] - rating - level) for name, rating in golden.items())
    report.figure(f"LLMFAO, {len(golden)} models: furthest from the published fit", worst, "pts", at_most=1)


def rigging(report: Report, service: Service) -> None:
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


def honest_crowds(report: Report, trials: int = 100, voters: int = 12) -> None:
    held = 0
    for seed in range(trials):
        random = np.random.default_rng(seed)
        strengths = simulated.draw_strengths(random, 8)
        tastes = strengths + random.normal(0, 50 / POINTS_PER_LOGIT, (voters, 8))
        votes = [simulated.uniform_votes(random, taste, 500, ties=0.2) for taste in tastes]
        ballots = np.vstack([np.insert(rows, 0, voter, axis=1) for voter, rows in enumerate(votes)])
        held += len(find_outliers(PairCounts.from_rows(8, ballots[:, 1:]), ballots))
    report.figure(f"Honest voters held, of {trials * voters:,} whose tastes differ by 50 points", held)


def coverage(report: Report, trials: int = 300) -> None:
    for votes, ties in [(600, 0.0), (600, 0.4), (6000, 0.0), (6000, 0.4)]:
        covered = []
        for seed in range(trials):
            random = np.random.default_rng(seed)
            strengths = simulated.draw_strengths(random, MODELS)
            counts = PairCounts.from_rows(MODELS, simulated.uniform_votes(random, strengths, votes, ties))
            covered += covers(counts, strengths)
        name = f"Interval coverage, {votes:,} votes, {ties:.0%} ties between equals"
        report.figure(name, 100 * np.mean(covered), "%", at_least=93, at_most=97)


def covers(counts: PairCounts, strengths) -> list[bool]:
    truths = 1500 + POINTS_PER_LOGIT * strengths
    rows = standings(fit(counts))
    return [row.interval[0] <= truth <= row.interval[1] for row, truth in zip(rows, truths, strict=True)]


def length_bias(report: Report, trials: int = 10) -> None:
    found = []
    for seed in range(trials):
        random = np.random.default_rng(seed)
        votes = simulated.votes_swayed_by_length(
            random, simulated.draw_strengths(random, MODELS), 50_000, 0.5
        )
        found.append(fit_with_style(MODELS, votes).effects["length"])
    report.figure(f"A planted length bias of 0.5, 50,000 votes: mean of {trials}", np.mean(found))
    report.figure("  largest error", max(abs(effect - 0.5) for effect in found), at_most=0.05)


def paired_by_us(random, strengths, votes: int) -> PairCounts:
    counts, everyone = PairCounts.from_rows(MODELS, []), np.ones(MODELS, dtype=bool)
    for _ in range(votes // VOTES_BETWEEN_FITS):
        chances = pair_chances(fit(counts), everyone).ravel()
        first, second = np.divmod(random.choice(chances.size, VOTES_BETWEEN_FITS, p=chances), MODELS)
        scores = simulated.draw_scores(random, strengths[first] - strengths[second])
        counts += PairCounts.from_rows(MODELS, simulated.vote_rows(first, second, scores))
    return counts


def pairing(report: Report, seeds: int) -> None:
    misordered, covered = [], []
    for seed in range(seeds):
        random = np.random.default_rng(seed)
        strengths = simulated.draw_strengths(random, MODELS)
        uniform = PairCounts.from_rows(MODELS, simulated.uniform_votes(random, strengths, 6000))
        ours, true_gaps = paired_by_us(random, strengths, 4000), np.subtract.outer(strengths, strengths)
        misordered.append([(fit(counts).gaps * true_gaps < 0).sum() / 2 for counts in (uniform, ours)])
        covered += covers(ours, strengths)
    for count in sorted({100, seeds}):
        uniform, ours = np.array(misordered[:count]).T
        report.figure(f"Misordered pairs, mean of {count} seeds: 6,000 uniform pairings", uniform.mean())
        report.figure("  4,000 of our pairings", ours.mean(), at_most=uniform.mean())
        report.figure("  standard error of the difference", np.std(ours - uniform) / math.sqrt(count))
    report.figure("Interval coverage under our pairing", 100 * np.mean(covered), "%", at_least=93, at_most=97)


def newcomer(report: Report, trials: int = 30, wanted: int = 30) -> None:
    battles = 0
    for seed in range(trials):
        random = np.random.default_rng(seed)
        strengths = simulated.draw_strengths(random, MODELS)
        counts = PairCounts.from_rows(MODELS, simulated.uniform_votes(random, strengths[:-1], 4000))
        while counts.votes[-1] < wanted:
            first, second = np.array([draw_pair(fit(counts), np.ones(MODELS, dtype=bool), random)]).T
            scores = simulated.draw_scores(random, strengths[first] - strengths[second])
            counts += PairCounts.from_rows(MODELS, simulated.vote_rows(first, second, scores))
            battles += 1
    report.figure(
        f"Battles until a new model has {wanted} votes (uniform: {wanted * MODELS // 2})", battles / trials
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, default=Path("../shared/data"))
    parser.add_argument("--seeds", type=int, default=400, help="for the pairing; at least 100")
    arguments = parser.parse_args()
    folder, report = arguments.data.resolve() / "votes", Report("Ratings")
    with running_service() as service:
        service.import_votes(folder / "crowd-comparisons.csv")
        published_fit(report, service, folder)
        rigging(report, service)
    honest_crowds(report)
    coverage(report)
    length_bias(report)
    newcomer(report)
    pairing(report, max(arguments.seeds, 100))
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
