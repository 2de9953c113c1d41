"""`arena compare`."""

from collections.abc import Mapping
from typing import Any

import click

from arena.api.ranking.leaderboard_schemas import Comparison
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin, named
from arena.cli.output import json_option, print_json, print_table, say, with_interval
from arena.core.errors import InvalidInput
from arena.datasets.models import Dataset
from arena.leaderboard import cells, comparison
from arena.llms.models import LLM

SIGNIFICANCE = 0.05


@click.command()
@click.argument("model1")
@click.argument("model2")
@click.option("--dataset", "chosen", multiple=True, help="[default: each that both were tested on]")
@json_option
def compare(model1: str, model2: str, chosen: tuple[str, ...], as_json: bool) -> None:
    """Test whether two models differ, question by question. Give each by its name or id.

    \b
    Example:
      arena compare flan-t5-base flan-t5-small --dataset "MMLU validation"
    """
    open_instance()
    first, second = named(LLM, model1), named(LLM, model2)
    datasets = [named(Dataset, name) for name in chosen] or _shared_datasets(first, second)
    results = [
        {"datasetId": dataset.id, "dataset_name": dataset.name}
        | Comparison(exclude=["message"]).dump(
            comparison.compare(acting_admin(), dataset.id, first.id, second.id)
        )
        for dataset in datasets
    ]
    if as_json:
        print_json({"data": results})
        return
    rows = (
        (
            result["dataset_name"],
            f"{result['total']:,}",
            f"{result['credit1']:.1f}",
            f"{result['credit2']:.1f}",
            with_interval(result["difference"], result["interval"], "+.1f"),
            "-" if result["p_value"] is None else f"{result['p_value']:.2g}",
        )
        for result in results
    )
    print_table(("dataset", "questions", first.name, second.name, "difference (95% interval)", "p"), rows)
    say("")
    for result in results:
        verdict = _verdict(result, first.name, second.name)
        say(f"{result['dataset_name']}: {verdict} {result['warning'] or ''}".rstrip())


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
