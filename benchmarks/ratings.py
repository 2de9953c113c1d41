"""Whether ratings are right: against a published fit, in simulation, and under a flood of rigged votes.

python -m benchmarks.ratings [DATA]
"""

import argparse
import csv
import math
import sys
from pathlib import Path

import numpy as np

from arena.stats.bradley_terry import POINTS_PER_LOGIT, Fit, fit
from arena.stats.pair_counts import PairCounts
from arena.stats.pairing import draw_pair, pair_chances
from arena.stats.standings import standings
from arena.stats.style import fit_with_style
from arena.stats.votes.shared_prompts import widened
from benchmarks.support import rigging
from benchmarks.support.report import Report
from benchmarks.support.service import Service, running_service
from tests.support import simulated_votes as simulated

MODELS = 20
# The service refits after every vote; refitting this much less often keeps the simulation short.
VOTES_BETWEEN_FITS = 50


def published_fit(report: Report, service: Service, folder: Path) -> None:
    rows = csv.DictReader((folder / "llmfao-golden.csv").read_text(encoding="utf-8").splitlines())
    golden = {
        r["item"]: 400 * math.log10(float(r["score"])) for r in rows if r["algorithm"] == "bradley_terry"
    }
    level, ours = 1500 - np.mean(list(golden.values())), rigging.by_name(service, raw=True)
    worst = max(abs(ours[name]["rating"] - rating - level) for name, rating in golden.items())
    report.figure(f"LLMFAO, {len(golden)} models: furthest from the published fit", worst, "pts", at_most=1)


def coverage(report: Report, trials: int = 300) -> None:
    for votes, ties in [(600, 0.0), (600, 0.4), (6000, 0.0), (6000, 0.4)]:
        covered = []
        for seed in range(trials):
            random = np.random.default_rng(seed)
            strengths = simulated.draw_strengths(random, MODELS)
            counts = PairCounts.from_rows(MODELS, simulated.uniform_votes(random, strengths, votes, ties))
            covered += covers(fit(counts), strengths)
        name = f"Interval coverage, {votes:,} votes, {ties:.0%} ties between equals"
        report.figure(name, 100 * np.mean(covered), "%", at_least=93, at_most=97)


def shared_prompts(report: Report, trials: int = 300, models: int = 4) -> None:
    for prompts, votes, luck in [(200, 200, 1.0), (30, 1200, 1.0), (10, 600, 1.0), (30, 1200, 0.0)]:
        plain, ours = [], []
        for seed in range(trials):
            ballots, truth = simulated.votes_on_prompts(
                np.random.default_rng(seed), models, prompts, votes, luck
            )
            found = fit(PairCounts.from_rows(models, ballots[:, 1:]))
            plain += covers(found, truth)
            ours += covers(widened(found, ballots), truth)
        name = f"Coverage, {votes:,} votes on {prompts} prompts" + ("" if luck else " that do not differ")
        report.figure(name, 100 * np.mean(ours), "%", at_least=93)
        report.figure("  with the votes taken as independent", 100 * np.mean(plain), "%")


def covers(found: Fit, strengths) -> list[bool]:
    truths = 1500 + POINTS_PER_LOGIT * strengths
    rows = standings(found)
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
        covered += covers(fit(ours), strengths)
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
        rigging.one_account(report, service)
    with running_service() as service:
        service.import_votes(folder / "crowd-comparisons.csv")
        rigging.bridge(report, service)
        rigging.small_accounts(report, service)
    rigging.honest_crowds(report)
    rigging.honest_reports(report)
    coverage(report)
    shared_prompts(report)
    length_bias(report)
    newcomer(report)
    pairing(report, max(arguments.seeds, 100))
    return report.close()


if __name__ == "__main__":
    sys.exit(main())
