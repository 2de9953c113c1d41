"""`arena report`."""

from collections.abc import Iterator
from pathlib import Path

import click

from arena.api.ranking.decision import DecisionSchema, described
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin, named
from arena.cli.options.common import OUTPUT_FILE, margin_option, write_file
from arena.cli.output import json_option, note, print_json, print_table, say, with_interval
from arena.core.errors import InvalidInput
from arena.core.figures import cost
from arena.datasets.models import Dataset
from arena.decisions.decision import DEFAULT_MARGIN, Decision, decide
from arena.decisions.report.rendering import render
from arena.decisions.sentences import sentences
from arena.llms.models import LLM


@click.command()
@click.option("--dataset", "datasets", multiple=True, help="[default: those that the models share]")
@click.option("--model", "models", multiple=True, help="[default: each that has a score]")
@margin_option("The loss, in points, that is still nearly as good.", DEFAULT_MARGIN)
@click.option("-o", "--output", type=OUTPUT_FILE, help="Write the report there, as one HTML file.")
@json_option
def report(
    datasets: tuple[str, ...], models: tuple[str, ...], margin: float, output: Path | None, as_json: bool
) -> None:
    """Say which model is best, and which is the cheapest and the fastest that is nearly as good.

    \b
    Example:
      arena report --dataset tickets --dataset invoices --margin 2 -o report.html
    """
    open_instance()
    dataset_ids = [named(Dataset, name).id for name in datasets]
    decision = decide(acting_admin(), dataset_ids, [named(LLM, name).id for name in models], margin)
    if not decision.candidates:
        raise InvalidInput(" ".join([*sentences(decision), "`arena eval` makes one."]))
    if as_json:
        print_json(DecisionSchema(exclude=["message"]).dump(described(decision)))
    else:
        say(" ".join(sentences(decision)) + "\n")
        headers = "model", "score (95% interval)", "standing", "cost of 1,000", "median s", "95th s"
        print_table(headers, _rows(decision))
        names = ", ".join(dataset.name for dataset in decision.datasets)
        say("\n".join([f"\nOn {decision.questions:,} questions of {names}.", *decision.warnings]))
    if output:
        write_file(output, render(decision).encode())
        note(f"Wrote {output}.")


def _rows(decision: Decision) -> Iterator[list[str]]:
    for each in decision.candidates:
        more = each.place.more_questions
        standing = each.place.standing + (f" (about {more:,} more)" if more else "")
        figures = each.cost_per_1000, each.latency_p50, each.latency_p95
        yield [
            each.llm.name,
            with_interval(each.credit, each.interval),
            standing,
            *("-" if figure is None else cost(figure) for figure in figures),
        ]
