"""`arena leaderboard`."""

from collections.abc import Mapping
from typing import Any

import click

from arena.api.ranking.arena import ArenaRating
from arena.battles.ratings import arena_ratings
from arena.cli.context import open_instance
from arena.cli.lookup import named
from arena.cli.output import json_option, print_json, print_table, say, with_interval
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
    datasets = [row for row in cells.dataset_rows() if row.id in wanted or not wanted]
    ratings = {row.llm_id: ArenaRating().dump(row) for row in arena_ratings() if row.votes}
    table = build_table(cells.model_rows(), datasets, ratings)
    if as_json:
        print_json(table)
    elif not (ratings or any(model["scored"] for model in table["data"])):
        say("Nothing has a score yet. `arena eval --help` shows how to get one.")
    else:
        _print(table["data"], [row.name for row in datasets], has_ratings=bool(ratings))


def _print(models: list[dict[str, Any]], datasets: list[str], *, has_ratings: bool) -> None:
    has_average = len(datasets) > 1
    models = sorted(models, key=_standing, reverse=True)
    rows = (
        [
            model["name"],
            *[_average(model, len(datasets))] * has_average,
            *map(_cell, model["cells"]),
            *[_rating(model["arena"])] * has_ratings,
        ]
        for model in models
    )
    print_table(["model", *["average"] * has_average, *datasets, *["arena rating"] * has_ratings], rows)
    say("\nIn brackets: 95% intervals.")
    for model in models:
        for dataset, cell in zip(datasets, model["cells"], strict=True):
            if cell["warning"]:
                say(f"! {model['name']} on {dataset}: {cell['warning']}")


def _standing(model: Mapping[str, Any]) -> tuple[float, ...]:
    """Averages over different datasets do not compare, so the models with the most scores come first."""
    return model["scored"], model["average"] or 0, model["arena"]["rating"] if model["arena"] else 0


def _average(model: Mapping[str, Any], datasets: int) -> str:
    part = f" on {model['scored']} of {datasets}" if 0 < model["scored"] < datasets else ""
    return with_interval(model["average"], model["average_interval"]) + part


def _cell(cell: Mapping[str, Any]) -> str:
    remarks = (
        _SOURCES.get(cell["source"]),
        cell["self_judged"] and "itself",
        cell["stale"] and "stale",
    )
    text = ", ".join(filter(None, (with_interval(cell["credit"], cell["interval"]), *remarks)))
    return f"{text} !" if cell["warning"] else text


def _rating(rating: Mapping[str, Any] | None) -> str:
    if rating is None:
        return "-"
    shown = with_interval(rating["rating"], rating["interval"], ".0f")
    return f"{shown}, provisional" if rating["provisional"] else shown
