"""`arena leaderboard`."""

import math
from collections.abc import Mapping
from itertools import chain
from typing import Any

import click

from arena.api.ranking.arena import ArenaRating
from arena.battles.ratings import arena_ratings
from arena.cli.context import open_instance
from arena.cli.lookup import named
from arena.cli.output import json_option, print_json, print_wide_table, say, with_interval
from arena.datasets.models import Dataset
from arena.leaderboard import cells
from arena.leaderboard.table import build_table

_SOURCES = {"admin": "entered by an admin", "people": "scored by people", "judge": "scored by a judge"}


@click.command()
@click.option("--dataset", "chosen", multiple=True, help="Show this dataset alone. Repeat it for more.")
@json_option
def leaderboard(chosen: tuple[str, ...], as_json: bool) -> None:
    """Show each model's scores and arena rating, with 95% intervals."""
    open_instance()
    wanted = {named(Dataset, name).id for name in chosen}
    ratings = {row.llm_id: ArenaRating().dump(row) for row in arena_ratings() if row.votes}
    table = build_table(cells.model_rows(), cells.dataset_rows(), ratings, wanted)
    if as_json:
        print_json(table)
    elif not (ratings or any(dataset["scored"] for dataset in table["datasets"])):
        say("Nothing has a score yet. `arena eval --help` shows how to get one.")
    else:
        _print(table["data"], table["datasets"], has_ratings=bool(ratings))


def _print(models: list[dict[str, Any]], datasets: list[dict[str, Any]], *, has_ratings: bool) -> None:
    names = [dataset["name"] for dataset in datasets]
    averaged = [dataset for dataset in datasets if dataset["in_average"]]
    shared = [dataset["name"] for dataset in datasets if dataset["shared"]]
    has_average = len(averaged) > 1
    listed = {model["llmId"] for model in models}
    models = _under_their_bases(sorted(models, key=_standing))
    rows = [
        [
            "↳ " * (model["baseId"] in listed) + model["name"],
            *[_average(model, len(shared), len(averaged))] * has_average,
            *map(_cell, model["cells"]),
            *[_rating(model["arena"])] * has_ratings,
        ]
        for model in models
    ]
    print_wide_table(["model", *["average"] * has_average, *names, *["arena rating"] * has_ratings], rows)
    say("\nIn brackets: 95% intervals.")
    if apart := [dataset["name"] for dataset in datasets if dataset["scored"] and not dataset["in_average"]]:
        say(f"Not in the average: {', '.join(apart)}.")
    if len(shared) < sum(dataset["scored"] > 0 for dataset in averaged):
        say(f"Ranked on what the models share: {', '.join(shared)}.")
        if any(model["scored"] and model["shared_average"] is None for model in models):
            say("A model that lacks some of those shows its own average, and is placed by what it has.")
    for model in models:
        for name, cell in zip(names, model["cells"], strict=True):
            if cell["warning"]:
                say(f"! {model['name']} on {name}: {cell['warning']}")


def _standing(model: Mapping[str, Any]) -> tuple[float, float]:
    return model["place"] or math.inf, -model["arena"]["rating"] if model["arena"] else math.inf


def _under_their_bases(models: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Each base with its variants after it, at the place of the first among them."""
    families: dict[int, list[dict[str, Any]]] = {}
    for model in models:
        family = families.setdefault(model["baseId"] or model["llmId"], [])
        family.insert(len(family) if model["baseId"] else 0, model)
    return list(chain.from_iterable(families.values()))


def _average(model: Mapping[str, Any], shared: int, datasets: int) -> str:
    if model["shared_average"] is None:
        shown, over = with_interval(model["average"], model["average_interval"]), model["scored"]
    else:
        shown, over = with_interval(model["shared_average"], model["shared_interval"]), shared
    return shown + (f" on {over} of {datasets}" if 0 < over < datasets else "")


def _cell(cell: Mapping[str, Any]) -> str:
    remarks = (
        _SOURCES.get(cell["source"]),
        cell["self_judged"] and "itself",
        (corrected := cell["corrected"])
        and f"corrected {with_interval(corrected['credit'], corrected['interval'])}",
        cell["imported"] and "imported",
        cell["own_template"] and "own template",
        cell["stale"] and "stale",
    )
    text = ", ".join(filter(None, (with_interval(cell["credit"], cell["interval"]), *remarks)))
    return f"{text} !" if cell["warning"] else text


def _rating(rating: Mapping[str, Any] | None) -> str:
    if rating is None:
        return "-"
    shown = with_interval(rating["rating"], rating["interval"], ".0f")
    return f"{shown}, provisional" if rating["provisional"] else shown
