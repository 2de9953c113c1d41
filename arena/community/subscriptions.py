"""Following a model or a dataset, and hearing of its new scores."""

from typing import Any

from sqlalchemy import select

from arena.accounts.models import User
from arena.community import inbox, topics
from arena.community.models import InboxMessage, Subscription
from arena.community.topics import Kind, Topic
from arena.core.db import db, lock
from arena.core.figures import rounded
from arena.core.paging import Page, paginate
from arena.datasets.models import Dataset
from arena.leaderboard.signals import cell_scored
from arena.llms.models import LLM


def toggle(actor: User, topic: Topic) -> bool:
    """Returns whether the actor is now subscribed."""
    lock(User, actor.id)
    columns = {"user_id": actor.id, **topics.pointing_at(topic)}
    if earlier := db.session.scalar(select(Subscription).filter_by(**columns)):
        db.session.delete(earlier)
    else:
        db.session.add(Subscription(**columns))
    db.session.commit()
    return earlier is None


def subscribed_to(user: User, kind: Kind, page: int | None = None, page_size: int = 100) -> Page[Any]:
    followed = select(kind).join(Subscription).where(Subscription.user_id == user.id)
    return paginate(followed.order_by(kind.id), page, page_size)


@cell_scored.connect
def _announce(_sender: object, llm_id: int, dataset_id: int, credit: float) -> None:
    follows = (Subscription.llm_id == llm_id) | (Subscription.dataset_id == dataset_id)
    if not (readers := inbox.hold_users(User.id.in_(select(Subscription.user_id).where(follows)))):
        return
    model, dataset = topics.get_topic(LLM, llm_id).name, topics.get_topic(Dataset, dataset_id).name
    content = {
        "llmId": llm_id,
        "LLM_name": model,
        "datasetId": dataset_id,
        "dataset_name": dataset,
        "credit": credit,
    }
    text = f"{model} scored {rounded(credit)} on {dataset}."
    inbox.deliver(InboxMessage(kind="Score", text=text, content=content), readers)
