"""Messages about a dataset, which may be gone by the time that they are read."""

from collections.abc import Sequence
from typing import Any

from sqlalchemy import select

from arena.community.models import InboxMessage
from arena.core.db import db
from arena.datasets.models import Dataset

_KINDS = ("Report", "Feedback")


def readable_contents(messages: Sequence[InboxMessage]) -> list[dict[str, Any]]:
    """The Vue client looks up each `datasetID`, and shows no inbox if one fails. Dataset 0 never does."""
    if not any(message.kind in _KINDS for message in messages):
        return [message.content for message in messages]
    known = set(map(str, db.session.scalars(select(Dataset.id))))
    return [
        message.content | {"datasetID": 0, "sent_datasetID": sent}
        if message.kind in _KINDS and str(sent) not in known
        else message.content
        for message in messages
        for sent in [message.content.get("datasetID")]
    ]
