"""`arena race`."""

import threading
from collections.abc import Sequence

import click
from flask import Flask

from arena.api.testing.races import RaceSchema, described
from arena.cli.context import open_instance
from arena.cli.eval.run import interruption
from arena.cli.lookup import acting_admin, named
from arena.cli.output import json_option, note, print_json, print_table, say
from arena.core.db import db
from arena.core.figures import rounded
from arena.datasets.models import Dataset
from arena.llms.models import LLM
from arena.llms.registry import get_llm
from arena.races import control, rounds
from arena.races.models import Race, Standing
from arena.runs.models import Status
from arena.runs.planning import select_pairs
from arena.runs.worker import Worker
from arena.runs.working import jobs


@click.command()
@click.argument("dataset")
@click.argument("names", metavar="[MODELS]...", nargs=-1)
@click.option("--model", "models", multiple=True, help="[default: each that can be called]")
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0, help="Of the shuffle.")
@click.option("--reuse", is_flag=True, help="Take stored replies where there are any.")
@json_option
def race(
    dataset: str, names: tuple[str, ...], models: tuple[str, ...], seed: int, reuse: bool, as_json: bool
) -> None:
    """Ask models the same shuffled questions, and stop asking those that are surely beaten.

    After a crash, the same command goes on where it was.

    \b
    Example:
      arena race tickets small medium large
    """
    app = open_instance()
    dataset_id = named(Dataset, dataset).id
    llm_ids = [named(LLM, name).id for name in (*names, *models)] or _callable(dataset_id)
    if begun := _running(dataset_id, llm_ids):
        note(f"Resuming race {begun.id}: {begun.calls:,} calls are made.")
    ended = _carry_out(app, begun or control.start(acting_admin(), dataset_id, llm_ids, seed, reuse))
    if as_json:
        print_json(RaceSchema().dump(described(ended)))
    else:
        _show(ended)
    if ended.status != Status.DONE:
        advice = " With --reuse, the next one keeps these replies." * (ended.calls > 0)
        raise click.ClickException(f"The race is {ended.status}.{advice}")


def _callable(dataset_id: int) -> list[int]:
    return [llm_id for llm_id, _ in select_pairs(None, dataset_id) if get_llm(llm_id).api_url]


def _running(dataset_id: int, llm_ids: Sequence[int]) -> Race | None:
    for each in control.list_races(dataset_id):
        if each.status == Status.RUNNING and {one.run.llm_id for one in each.entrants} == set(llm_ids):
            return each
    return None


def _carry_out(app: Flask, begun: Race) -> Race:
    """A service's worker may do the work."""
    race_id, told = begun.id, set[int]()
    worker = Worker(app, only_run=[entrant.run_id for entrant in begun.entrants])
    thread = threading.Thread(target=worker.run, daemon=True)

    def follow() -> None:
        worker.wake()
        if interrupted.is_set():
            # Left running, the race would be taken up, and paid for, by the next worker to start.
            control.cancel(acting_admin(), race_id)
        for entrant in control.get_race(race_id).entrants:
            if entrant.standing != Standing.REMAINING and entrant.run_id not in told:
                told.add(entrant.run_id)
                note(
                    f"{entrant.run.llm.name} is {entrant.standing} after {entrant.run.completed:,} questions."
                )

    with interruption() as interrupted:
        thread.start()
        try:
            jobs.see_through(rounds.JOB, str(race_id), follow)
        finally:
            db.session.rollback()
            worker.stop()
            thread.join()
    return control.get_race(race_id)


def _show(ended: Race) -> None:
    entrants = sorted(ended.entrants, key=lambda each: (-each.run.completed, -(each.run.credit or 0)))
    rows = [
        [
            each.run.llm.name,
            "best" if each is ended.best else each.standing,
            f"{each.run.completed:,}",
            "-" if each.run.credit is None else rounded(each.run.credit),
            str(each.run_id),
        ]
        for each in entrants
    ]
    print_table(("model", "standing", "questions", "score on those", "run"), rows)
    say(f"\n{ended.calls:,} calls, {ended.calls / ended.full_calls:.0%} of asking each model everything.")
    if ended.best and len(ended.remaining) > 1:
        say("Several lasted to the end. `arena report` says whether they differ by more than luck.")
    for warning in ended.warnings:
        say(warning)
