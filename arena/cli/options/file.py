"""Giving a dataset a file or a folder, with the options that override what the readers guess."""

import json
import shlex
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import click

from arena.api.dataset.schemas import NewDataset
from arena.checks import Recipe
from arena.checks.preparing import EXAM
from arena.cli.lookup import acting_admin, checked
from arena.cli.options.endpoint import Command
from arena.cli.options.folders import zipped
from arena.cli.options.recipe import RECIPE_OPTIONS, take_recipe
from arena.cli.output import note
from arena.core.db import db
from arena.core.errors import InvalidInput
from arena.datasets import catalog, content
from arena.datasets.models import Dataset
from arena.datasets.uploading import Uploaded
from arena.readers import ANSWER_FORMATS, MAX_BYTES, Unclear, read_rows

SHOWN_WARNINGS = 10
SHOWN_RECIPE = 500

_OPTIONS = (
    click.argument("file", type=click.Path(exists=True, path_type=Path)),
    click.option("--column", metavar="ROLE=COLUMN", multiple=True, help="Such as question=Frage. Repeat it."),
    click.option("--encoding", help="The file's encoding, such as gbk."),
    click.option("--index-base", type=click.IntRange(0, 1), help="What a numbered answer counts from."),
    click.option("--answer-format", type=click.Choice(ANSWER_FORMATS), help="How the answers are written."),
    *RECIPE_OPTIONS,
)


def file_options(command: Command) -> Command:
    for option in reversed(_OPTIONS):
        command = option(command)
    return command


@dataclass(frozen=True)
class DatasetFile:
    name: str
    data: bytes
    read_options: dict[str, Any]

    @property
    def stem(self) -> str:
        return Path(self.name.removesuffix(".gz")).stem

    def setting_aside(self, column: str) -> Self:
        """With a column that is no part of the questions."""
        rows = read_rows(self.data, self.name, encoding=self.read_options["encoding"])
        if column not in (columns := list({name: None for row in rows for name in row})):
            raise InvalidInput(f"{self.name} has no column {column}. It has {', '.join(columns[:30])}.")
        return replace(self, read_options=self.read_options | {"aside": [column]})

    def upload_to(self, dataset: Dataset, *, only_if_same: bool = False) -> Uploaded:
        try:
            reading = content.upload(
                acting_admin(), dataset, self.data, self.name, only_if_same=only_if_same, **self.read_options
            )
        except Unclear as error:
            if not error.remedies:
                raise
            ways = "".join(f"\n  {_as_flags(remedy)}" for remedy in error.remedies)
            raise InvalidInput(f"{error.cause}\nIt can be read by adding:{ways}") from None
        for warning in reading.warnings[:SHOWN_WARNINGS]:
            note(f"Warning: {warning}")
        if (more := len(reading.warnings) - SHOWN_WARNINGS) > 0:
            note(f"The dataset's page has {more} more warnings.")
        _tell_of_recipe(reading, is_given=self.read_options["recipe"] is not None)
        return reading

    def add_as(self, values: dict[str, Any]) -> tuple[Dataset, Uploaded]:
        """A file that is refused leaves no empty dataset behind."""
        dataset = catalog.create_dataset(acting_admin(), checked(NewDataset(), values))
        try:
            return dataset, self.upload_to(dataset)
        except BaseException:
            db.session.rollback()
            db.session.delete(dataset)
            db.session.commit()
            raise


def _tell_of_recipe(reading: Uploaded, *, is_given: bool) -> None:
    recipe = reading.assumed["recipe"]
    if column := reading.assumed.get("guessed_answer"):
        note(f"The column {column} is taken as the answer.")
    if reading.suggested_recipe:
        offer = json.dumps(reading.suggested_recipe, ensure_ascii=False)
        note(
            f"The rows are read as open prompts. "
            f"To check the replies instead, give --recipe a file with: {offer}"
        )
    elif not is_given and recipe not in (EXAM.as_json(), Recipe().as_json()):
        note(f"The recipe is {json.dumps(recipe, ensure_ascii=False)[:SHOWN_RECIPE]}")


def take_file(options: dict[str, Any]) -> DatasetFile:
    """Remove `file_options` from a command's options, and read the file that they name."""
    path = options.pop("file")
    read_options = {name: options.pop(name) for name in ("encoding", "index_base", "answer_format")}
    read_options["columns"] = _columns(options.pop("column"))
    read_options["recipe"] = take_recipe(options)
    try:
        if path.is_dir():
            return DatasetFile(f"{path.resolve().name}.zip", zipped(path), read_options)
        with path.open("rb") as file:
            return DatasetFile(path.name, file.read(MAX_BYTES + 1), read_options)
    except OSError as error:
        raise InvalidInput(f"Cannot read {error.filename}: {error.strerror}.") from None


def _columns(pairs: tuple[str, ...]) -> dict[str, list[str | int]]:
    columns: dict[str, list[str | int]] = {}
    for pair in pairs:
        role, equals, column = pair.partition("=")
        if not equals:
            raise InvalidInput(f"--column takes ROLE=COLUMN, such as question=Frage, not {pair!r}.")
        # With nothing after the sign, no column has the role.
        columns.setdefault(role, []).extend([int(column) if column.isdecimal() else column] if column else [])
    return columns


def _as_flags(remedy: dict[str, Any]) -> str:
    words = []
    for role, columns in remedy.get("columns", {}).items():
        for column in columns if isinstance(columns, list) else [columns or ""]:
            words += ["--column", f"{role}={column}"]
    for name in sorted(remedy.keys() - {"columns"}):
        words += [f"--{name.replace('_', '-')}", str(remedy[name])]
    return shlex.join(words)
