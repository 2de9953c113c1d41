"""The commands of `arena votes` that work on a dataset's stored replies."""

import sys
from itertools import count

import click

from arena.api.ranking.arena import ArenaRating
from arena.api.testing.judge_battles import JudgingOverview, JudgingPlan, planned
from arena.battles import blind
from arena.battles.judging import control, planning, reports
from arena.battles.judging.models import JOB, Judging
from arena.battles.models import Source
from arena.battles.ratings import Rating, rating_table
from arena.battles.stored import offers
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin, named
from arena.cli.output import json_option, note, print_json, print_table, say, with_interval
from arena.core.db import find
from arena.core.figures import cost
from arena.datasets.models import Dataset
from arena.llms.models import LLM
from arena.runs.models import Status
from arena.runs.working import jobs
from arena.stats.votes.pair_judges import Rate

_RATINGS = {"a": (1, -1), "b": (-1, 1), "tie": (0, 0), "bad": (-1, -1)}


@click.command()
@click.argument("dataset")
def cast(dataset: str) -> None:
    """Vote blind on pairs of the replies that runs on DATASET have stored, as the oldest admin."""
    open_instance()
    dataset_id, admin = named(Dataset, dataset).id, acting_admin()
    for shown in count():
        try:
            offered = offers.initiate(admin, dataset_id)
        except offers.AllSeen as end:
            if not shown:
                raise
            say(end.message)
            break
        for role, content in offered.pair.context:
            say(f"\n[{role}]\n{content}")
        for prompt, first, second in offered.pair.rounds:
            say(f"\n[prompt]\n{prompt}\n\n[A]\n{first}\n\n[B]\n{second}\n")
        choice = click.prompt("Which is better", type=click.Choice([*_RATINGS, "skip", "quit"], False))
        if choice == "quit":
            break
        if choice in _RATINGS:
            reveal = blind.vote(admin, list(zip(offered.tokens, _RATINGS[choice], strict=True)))
            say(f"A was {reveal.models[0].name}, and B was {reveal.models[1].name}.")
            if not reveal.rated:
                say("A model gave away its name, so this vote is kept but not rated.")
    _print_ratings(rating_table(dataset_id=dataset_id).ratings)


@click.command()
@click.argument("dataset")
@click.option(
    "--judge", "judge_name", metavar="MODEL", help="Else the recipe's judge, or else the marked one."
)
@click.option(
    "--limit",
    type=click.IntRange(1, planning.MAX_JUDGED_PAIRS),
    default=planning.USUAL_JUDGED_PAIRS,
    show_default=True,
    help="The most pairs to show it.",
)
@click.option("--dry-run", is_flag=True, help="Count the calls, and make none.")
@json_option
def judge(dataset: str, judge_name: str | None, limit: int, dry_run: bool, as_json: bool) -> None:
    """Have a judge vote on pairs of the replies that runs on DATASET have stored, each in both orders.

    It needs no server. Pairs that the judge has voted on are left out, so running it again adds more.

    \b
    Examples:
      arena votes judge essays --dry-run
      arena votes judge essays --judge gpt-4o --limit 200
    """
    open_instance()
    dataset_id, admin = named(Dataset, dataset).id, acting_admin()
    for earlier in [] if dry_run else control.unfinished(dataset_id):
        note(f"First finishing an earlier request, at {earlier.completed:,} of {earlier.total:,} pairs.")
        _follow(earlier)
    plan = planning.plan(admin, dataset_id, named(LLM, judge_name).id if judge_name else None, limit)
    for warning in plan.warnings:
        note(f"Warning: {warning}")
    if dry_run and as_json:
        return print_json(JudgingPlan().dump(planned(plan, None)))
    (say if dry_run else note)(f"Pairs: {len(plan.slots):,}. Calls to {plan.judge.name}: {plan.calls:,}.")
    if dry_run:
        return None
    if judging := control.start(admin, plan):
        _follow(judging)
    _show(dataset_id, as_json, source=Source.JUDGED)
    if judging and judging.status != Status.DONE:
        raise click.ClickException(judging.error or "The judge's voting was cancelled.")
    return None


@click.command()
@click.option("--dataset", help="Count the votes on this dataset's stored replies alone.")
@click.option("--source", type=click.Choice([source.value for source in Source]), help="Count these alone.")
@click.option("--style-control", is_flag=True, help="Discount length and markup.")
@json_option
def ratings(dataset: str | None, source: str | None, style_control: bool, as_json: bool) -> None:
    """Show the ratings, and for a dataset how far each judge that voted on it can be trusted."""
    open_instance()
    _show(
        named(Dataset, dataset).id if dataset else None, as_json, source=source, style_control=style_control
    )


def _follow(judging: Judging) -> None:
    """`judging` is up to date afterwards."""
    with click.progressbar(length=judging.total, file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:

        def advance() -> None:
            find(Judging, judging.id)
            bar.update(judging.completed - bar.pos)

        try:
            jobs.see_through(JOB, str(judging.id), advance)
        except KeyboardInterrupt:
            control.cancel(acting_admin(), judging.id)
            jobs.see_through(JOB, str(judging.id))
        advance()
    if judging.cost is not None:
        note(f"Cost: {cost(judging.cost)}")


def _show(dataset_id: int | None, as_json: bool, *, source: str | None, style_control: bool = False) -> None:
    rows = rating_table(source=source, style_control=style_control, dataset_id=dataset_id).ratings
    overview = reports.overview(acting_admin(), dataset_id) if dataset_id else None
    if as_json:
        judges = JudgingOverview().dump(overview)["data"] if overview else []
        print_json({"data": ArenaRating(many=True).dump(rows), "judges": judges})
        return
    _print_ratings(rows)
    for each in overview.judges if overview else ():
        say(f"\n{each.name} has seen {each.pairs:,} pairs, and gave no verdict on {each.unreadable:,}.")
        say(f"  Flips with the order: {_rate(each.flips)}")
        say(f"  The longer reply wins: {_rate(each.longer_wins)}")
        say(f"  The same, with people: {_rate(each.longer_wins_with_people)}")
        say(f"  Agrees with people: {_rate(each.agreement)}")


def _print_ratings(ratings: list[Rating]) -> None:
    rows = [
        [
            row.name,
            with_interval(row.rating, row.interval, ".0f") + ", provisional" * row.provisional,
            row.votes,
        ]
        for row in ratings
        if row.votes
    ]
    if rows:
        print_table(["model", "rating (95% interval)", "votes"], rows)
    else:
        say("There are no such votes yet.")


def _rate(rate: Rate) -> str:
    if not rate.pairs:
        return "no such pairs"
    return f"{with_interval(rate.percent, rate.interval, '.0f').replace(' (', '% (')} of {rate.pairs:,}"
