"""`arena compare`."""

import sys
from collections.abc import Mapping
from typing import Any

import click

from arena.api.ranking.comparison import CompareQuery, Comparison
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin, checked, named
from arena.cli.options.common import margin_option
from arena.cli.output import json_option, note, print_json, print_table, say, with_interval
from arena.core.errors import ArenaError, InvalidInput
from arena.core.figures import rounded
from arena.datasets.models import Dataset
from arena.leaderboard import cells, comparison
from arena.llms.models import LLM
from arena.runs.reports import get_run

SIGNIFICANCE = 0.05


@click.command()
@click.argument("model1")
@click.argument("model2")
@click.option("--dataset", "chosen", multiple=True, help="[default: each that both were tested on]")
@click.option("--runs", is_flag=True, help="MODEL1 and MODEL2 are the ids of any two runs.")
@click.option("--fail-if-worse", is_flag=True, help="Exit with 1 if MODEL1 is shown to be worse than MODEL2.")
@margin_option("The loss, in points, that --fail-if-worse allows.")
@json_option
def compare(fail_if_worse: bool, margin: float | None, as_json: bool, **sides: Any) -> None:
    """Test whether two models differ, question by question. Give each by its name or id.

    \b
    Examples:
      arena compare flan-t5-base flan-t5-small --dataset "MMLU validation"
      arena compare new-prompt old-prompt --fail-if-worse --margin 2
      arena compare --runs 12 9
    """
    if margin is not None and not fail_if_worse:
        raise click.UsageError("--margin needs --fail-if-worse.")
    open_instance()
    try:
        names, results = _compare(margin or 0, **sides)
    except ArenaError as error:
        if fail_if_worse:  # status 1 is kept for the verdict
            raise click.UsageError(error.message) from error
        raise
    if as_json:
        print_json({"data": results})
    else:
        _print(names, results)
    if fail_if_worse:
        losses = ", ".join(result["dataset_name"] for result in results if result["worse"])
        claim = f"worse than {names[1]}" + (f" by more than {margin:g} points" if margin else "")
        allowing = f", allowing for {len(results)} tests" * (len(results) > 1)
        note(
            f"{names[0]} is {claim} on {losses}."
            if losses
            else f"{names[0]} is not shown to be {claim}{allowing}."
        )
        sys.exit(1 if losses else 0)


def _compare(
    margin: float, model1: str, model2: str, chosen: tuple[str, ...], runs: bool
) -> tuple[list[str], list[dict[str, Any]]]:
    asked: list[tuple[Dataset | cells.DatasetRow, dict[str, int]]]
    if runs:
        if chosen:
            raise InvalidInput("--runs takes no --dataset.")
        ids = checked(CompareQuery(only=["run1", "run2"]), {"run1": model1, "run2": model2})
        both = [get_run(ids.get(side, 0)) for side in ("run1", "run2")]
        names, asked = [f"{run.llm.name} (run {run.id})" for run in both], [(both[0].dataset, ids)]
    else:
        first, second = named(LLM, model1), named(LLM, model2)
        datasets = [named(Dataset, name) for name in chosen] or _shared_datasets(first, second)
        names = [first.name, second.name]
        asked = [
            (dataset, {"llm1": first.id, "llm2": second.id, "dataset_id": dataset.id}) for dataset in datasets
        ]
    return names, [
        {"datasetId": dataset.id, "dataset_name": dataset.name}
        | Comparison(exclude=["message"]).dump(
            comparison.compare(acting_admin(), **ids, margin=margin, among=len(asked))
        )
        for dataset, ids in asked
    ]


def _print(names: list[str], results: list[dict[str, Any]]) -> None:
    rows = (
        (
            result["dataset_name"],
            f"{result['total']:,}",
            rounded(result["credit1"]),
            rounded(result["credit2"]),
            with_interval(result["difference"], result["interval"], "+z.1f"),
            "-" if result["p_value"] is None else f"{result['p_value']:.2g}",
        )
        for result in results
    )
    print_table(("dataset", "questions", *names, "difference (95% interval)", "p"), rows)
    say("")
    for result in results:
        say(f"{result['dataset_name']}: {_verdict(result, *names)} {result['warning'] or ''}".rstrip())


def _shared_datasets(first: LLM, second: LLM) -> list[Dataset | cells.DatasetRow]:
    shared: list[Dataset | cells.DatasetRow] = [
        dataset
        for dataset in cells.dataset_rows()
        if all(cell["runId"] for cell in cells.grid([first, second], [dataset]))
    ]
    if not shared:
        raise InvalidInput(f"There is no dataset on which both {first.name} and {second.name} have a run.")
    return shared


def _verdict(result: Mapping[str, Any], first: str, second: str) -> str:
    low, high = result["interval"] or (0, 0)
    if result["p_value"] is None or result["p_value"] >= SIGNIFICANCE or low <= 0 <= high:
        return "These questions cannot tell the two apart."
    return f"{first if result['difference'] > 0 else second} is better, by more than chance explains."
