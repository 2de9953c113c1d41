"""`arena dataset`."""

from typing import Any

import click

from arena.api.dataset.schemas import DatasetChanges, DatasetSchema
from arena.cli.context import open_instance
from arena.cli.file_options import file_options, take_file
from arena.cli.lookup import acting_admin, checked, with_name
from arena.cli.output import json_option, print_json, print_table, say
from arena.core.errors import InvalidInput
from arena.datasets import catalog
from arena.datasets.content import shown_answer
from arena.datasets.models import Dataset

PREVIEW_ITEMS = 3
PREVIEW_CHARACTERS = 80
# The download's URL depends on the address at which the service is reached.
_SHOWN = DatasetSchema(exclude=["data_file"])


@click.group()
def dataset() -> None:
    """Add and list datasets."""


@dataset.command()
@file_options
@click.option("--name", help="The dataset's name.  [default: the file's]")
@click.option("--description")
@click.option("--hidden", is_flag=True, help="Show its scores to all, and its items to admins only.")
@click.option("--replace", is_flag=True, help="Give a dataset of this name a new version.")
@json_option
def add(
    name: str | None, description: str | None, hidden: bool, replace: bool, as_json: bool, **options: Any
) -> None:
    """Add FILE as a dataset: CSV, TSV, JSON, JSON Lines, xlsx, or a zip or folder of these.

    \b
    Examples:
      arena dataset add questions.csv
      arena dataset add mmlu/val --name "MMLU validation"
      arena dataset add fragen.xlsx --column question=Frage --column answer=Antwort
    """
    file = take_file(options)
    values = {"name": name or file.stem, "description": description, "hidden": hidden or None}
    open_instance()
    if (stored := with_name(Dataset, name or file.stem)) is None:
        stored, reading = file.add_as(values)
    elif replace:
        # Hiding comes first, so that the new items are never public.
        catalog.update_dataset(acting_admin(), stored.id, checked(DatasetChanges(), values))
        reading = file.upload_to(stored)
    else:
        raise InvalidInput(f"The dataset {stored.name} exists. Give another --name, or --replace it.")
    if as_json:
        print_json(_SHOWN.dump(stored) | {"warnings": reading.warnings, "assumed": reading.assumed})
        return
    say(f"{stored.name} is dataset {stored.id}, with {stored.content_size:,} items. The first, as read:\n")
    rows = (
        (item.kind, _short(item.question), _short(" | ".join(item.choices)), _short(shown_answer(item)))
        for item in reading.items[:PREVIEW_ITEMS]
    )
    print_table(("kind", "question", "choices", "answer"), rows)


def _short(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= PREVIEW_CHARACTERS else f"{line[:PREVIEW_CHARACTERS]}…"


@dataset.command("list")
@json_option
def list_(as_json: bool) -> None:
    """List the datasets."""
    open_instance()
    datasets = catalog.list_datasets().data
    if as_json:
        print_json({"data": _SHOWN.dump(datasets, many=True)})
    elif not datasets:
        say("There are no datasets yet. `arena dataset add --help` shows how to add one.")
    else:
        rows = (
            (
                row.id,
                row.name,
                f"{row.content_size:,}",
                "subjective" if row.subjective else "objective",
                row.author_name,
                "hidden" if row.hidden else "",
            )
            for row in datasets
        )
        print_table(("id", "name", "items", "kind", "author", ""), rows)
