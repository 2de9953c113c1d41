"""`arena suspects`."""

import click

from arena.api.dataset.suspects import SuspectList
from arena.cli.context import open_instance
from arena.cli.lookup import acting_admin, named
from arena.cli.output import json_option, note, print_json, print_table, say
from arena.datasets.models import Dataset
from arena.suspects import finding, mending

_POSITION = click.IntRange(min=0)


@click.command()
@click.argument("dataset")
@click.option("--limit", type=click.IntRange(min=1), default=20, show_default=True)
@click.option("--mend", type=(_POSITION, str), multiple=True, metavar="POSITION ANSWER", help="Change a key.")
@click.option("--dismiss", type=_POSITION, multiple=True, metavar="POSITION", help="Let a key stand.")
@json_option
def suspects(
    dataset: str, limit: int, mend: tuple[tuple[int, str], ...], dismiss: tuple[int, ...], as_json: bool
) -> None:
    """List the questions on which most models agree against the key, likeliest first.

    \b
    Example:
      arena suspects tickets --mend 41 refund --dismiss 7
    """
    open_instance()
    admin, dataset_id = acting_admin(), named(Dataset, dataset).id
    for position, answer in mend:
        mending.change_key(admin, dataset_id, position, [answer])
        note(f"The key at {position} is now {answer}. Test again with --reuse to bring scores up to date.")
    for position in dismiss:
        mending.dismiss(admin, dataset_id, position)
    found = finding.list_suspects(admin, dataset_id, limit)
    if as_json:
        print_json(SuspectList(exclude=["message"]).dump(found))
    elif found.data:
        rows = [
            [
                str(each.position),
                " ".join(each.item.question.split())[:60],
                ", ".join(each.item.answers),
                each.proposed,
                f"{len(each.agreeing)} of {each.answered}",
            ]
            for each in found.data
        ]
        print_table(("position", "question", "key", "proposed", "models"), rows)
        say(f"\n{len(rows):,} of {found.total:,}. Models share mistakes too, so check each yourself.")
    else:
        say("No key is in doubt." if found.models > 1 else "It takes whole runs of two or more models.")
