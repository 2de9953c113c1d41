"""What can be commented on and subscribed to."""

from arena.core.db import find
from arena.core.errors import NotFound
from arena.datasets.models import Dataset
from arena.llms.models import LLM

Topic = LLM | Dataset
Kind = type[LLM] | type[Dataset]


def get_topic(kind: Kind, topic_id: int) -> Topic:
    topic = find(LLM, topic_id) if kind is LLM else find(Dataset, topic_id)
    if topic is None:
        raise NotFound(f"No such {noun(kind)}.")
    return topic


def noun(kind: Kind) -> str:
    return "model" if kind is LLM else "dataset"


def column(kind: Kind) -> str:
    """The column of an `OnTopic` row that points at this kind."""
    return "llm_id" if kind is LLM else "dataset_id"


def pointing_at(topic: Topic) -> dict[str, int]:
    return {column(type(topic)): topic.id}
