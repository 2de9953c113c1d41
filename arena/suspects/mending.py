"""What a dataset's author does about a key: change it, or let it stand."""

import re
from collections.abc import Sequence

from sqlalchemy import delete

from arena.accounts.models import User
from arena.core.db import db, upsert
from arena.core.errors import InvalidInput, NotFound, Unauthorized
from arena.core.items import LETTERS, Item, Kind
from arena.datasets.catalog import get_dataset, may_edit
from arena.datasets.models import DatasetVersion
from arena.datasets.versions import correct_keys, current_version, load_items
from arena.suspects.models import Dismissal


def change_key(actor: User, dataset_id: int, position: int, answers: Sequence[str]) -> DatasetVersion:
    """The version that is current afterwards: a new one, unless the key was already so."""
    version, item = _own_item(actor, dataset_id, position)
    if item.kind is Kind.OPEN:
        raise InvalidInput("This row has no key to change.", field="answer")
    key = _letters(answers, item) if item.choices else tuple(answer.strip() for answer in answers)
    if not key or not all(key):
        raise InvalidInput("The answer is empty.", field="answer")
    return version if key == item.answers else correct_keys(actor, version, {position: key})


def dismiss(actor: User, dataset_id: int, position: int) -> None:
    version, _ = _own_item(actor, dataset_id, position)
    row = upsert(Dismissal).values(upload_id=version.content_id, position=position)
    db.session.execute(row.on_conflict_do_nothing())
    db.session.commit()


def restore_dismissed(actor: User, dataset_id: int) -> None:
    version, _ = _own_item(actor, dataset_id, 0)
    db.session.execute(delete(Dismissal).filter_by(upload_id=version.content_id))
    db.session.commit()


def _own_item(actor: User, dataset_id: int, position: int) -> tuple[DatasetVersion, Item]:
    if not may_edit(actor, dataset := get_dataset(dataset_id)):
        raise Unauthorized
    version = current_version(dataset)
    if version is None or position >= version.size:
        raise NotFound(f"The dataset has no item at position {position}. Positions count from 0.")
    return version, load_items(version.id, [position])[position]


def _letters(answers: Sequence[str], item: Item) -> tuple[str, ...]:
    offered = LETTERS[: len(item.choices)]
    letters = set(re.sub(r"[\s,]", "", "".join(answers)).upper())
    if not letters <= set(offered):
        raise InvalidInput(f"The answer must be among the letters A to {offered[-1]}.", field="answer")
    return tuple(sorted(letters))
