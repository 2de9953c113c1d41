"""`arena dataset`."""

import textwrap
from pathlib import Path
from typing import Any

import click
import yaml

from arena.api.dataset.schemas import DatasetChanges, DatasetSchema
from arena.checks import describe_checks
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin, checked, named, with_name
from arena.cli.options.file import file_options, take_file
from arena.cli.options.recipe import read_recipe
from arena.cli.output import json_option, note, print_json, print_table, say
from arena.core.errors import InvalidInput
from arena.core.settings import settings
from arena.datasets import catalog, recipes
from arena.datasets.content import shown_answer
from arena.datasets.models import Dataset

PREVIEW_ITEMS = 3
PREVIEW_CHARACTERS = 80
# The download's URL depends on the address at which the service is reached.
_SHOWN = DatasetSchema(exclude=["data_file"])


@click.group()
def dataset() -> None:
    """Add and list datasets, and see how they are asked and checked."""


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
      arena dataset add invoices.jsonl --recipe invoices.yaml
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
        report = {name: getattr(reading, name) for name in ("warnings", "assumed", "suggested_recipe")}
        print_json(_SHOWN.dump(stored) | report)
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


@dataset.command()
@click.argument("name")
@click.option(
    "--set",
    "file",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Replace the recipe with this file's.",
)
@json_option
def recipe(name: str, file: Path | None, as_json: bool) -> None:
    """Show a dataset's recipe, and the exact prompt for its first row."""
    open_instance()
    admin, dataset_id = acting_admin(), named(Dataset, name).id
    shown = (
        recipes.set_recipe(admin, dataset_id, read_recipe(file))
        if file
        else recipes.get_recipe(admin, dataset_id)
    )
    if as_json:
        print_json(shown.recipe)
        return
    for warning in shown.warnings:
        note(f"Warning: {warning}")
    say(yaml.safe_dump(shown.recipe, allow_unicode=True, sort_keys=False))
    for message in shown.prompts[0]:
        say(textwrap.indent(f"{message.role}: {message.content}", "# ", lambda _: True))


@dataset.command()
@click.argument("name")
@click.option("--in/--out", "counts", default=True, help="Accept it, or leave it out.  [default: in]")
def average(name: str, counts: bool) -> None:
    """Count a dataset in the models' averages, or leave it out."""
    open_instance()
    changed = catalog.update_dataset(acting_admin(), named(Dataset, name).id, {"in_average": counts})
    say(f"{changed.name} {'counts in' if counts else 'is left out of'} the averages.")


@dataset.command()
@json_option
def checks(as_json: bool) -> None:
    """List the checks that a recipe can name. `not-` before a type turns it round."""
    open_instance()
    described = describe_checks(settings())
    if as_json:
        print_json({"data": described})
        return
    rows = (
        (check["type"], check["description"], ", ".join(setting["name"] for setting in check["settings"]))
        for check in described
    )
    print_table(("type", "passes when", "settings"), rows)
