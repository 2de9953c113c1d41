"""`arena votes`."""

import json
import sys
from dataclasses import asdict
from typing import BinaryIO

import click

from arena.battles.vote_files import exports, read_texts, read_votes
from arena.battles.vote_files.importing import import_votes
from arena.cli import dataset_votes
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin


@click.group()
def votes() -> None:
    """Cast, import and export battle votes, and show the ratings."""


for command in (dataset_votes.cast, dataset_votes.judge, dataset_votes.ratings):
    votes.add_command(command)


@votes.command("import")
@click.argument("file", type=click.File("rb"))
@click.option("--texts", type=click.File("rb"), help="A file of prompts and replies, joined on `id`.")
@click.option("--encoding", help="The files' encoding, where it cannot be detected.")
@click.option(
    "--day-first/--month-first", default=None, help="What 01/02/2024 means, where no other row tells."
)
@click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
def import_(
    file: BinaryIO, texts: BinaryIO | None, encoding: str | None, day_first: bool | None, as_json: bool
) -> None:
    """Add the votes of a CSV, JSON Lines or JSON file, and create the models that it names.

    FILE has the columns model_a, model_b and winner, or left, right and winner, or is an export of this
    service. In place of winner it may have winner_model_a, winner_model_b and winner_tie.
    A file with an error adds nothing, and neither does importing a file again.

    \b
    Examples:
      arena votes import battles.jsonl
      arena votes import crowd-comparisons.csv --texts pairs-crowd.jsonl
    """
    joined = read_texts(texts.read(), encoding) if texts else None
    if not (found := list(read_votes(file.read(), encoding, joined, day_first=day_first))):
        raise click.ClickException("The file has no votes.")
    open_instance()
    with click.progressbar(length=len(found), file=sys.stderr, hidden=not sys.stderr.isatty()) as bar:
        done = import_votes(acting_admin(), found, progress=bar.update)
    if as_json:
        click.echo(json.dumps(asdict(done), ensure_ascii=False))
        return
    click.echo(
        f"Votes added: {done.added:,}. Already known: {done.already_known:,}. "
        f"New models: {len(done.new_models):,}."
        + (f" Known votes that got their texts: {done.texts_added:,}." if done.texts_added else "")
    )
    # A misspelt or misread name shows here.
    for name in done.new_models:
        click.echo(f"  {name}")


@votes.command()
@click.argument("file", type=click.File("wb", lazy=True), default="-")
@click.option(
    "--format",
    "shape",
    type=click.Choice(["jsonl", "json", "preferences"]),
    default="jsonl",
    show_default=True,
    help="`preferences` is JSON Lines of prompt, chosen and rejected, for the counted votes with a winner.",
)
def export(file: BinaryIO, shape: str) -> None:
    """Write every vote to FILE, or to standard output.

    \b
    Examples:
      arena votes export votes.jsonl
      arena votes export pairs.jsonl --format preferences
    """
    open_instance()
    admin = acting_admin()
    entries = exports.preferences(admin) if shape == "preferences" else exports.votes(viewer=admin)
    file.writelines(
        exports.json_document("ratings", entries) if shape == "json" else exports.json_lines(entries)
    )
