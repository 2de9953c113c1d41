"""What a run asks of each item."""

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from arena.checks import Task
from arena.core.items import Item, Message
from arena.datasets.versions import load_items
from arena.runs.eligibility import run_task
from arena.runs.models import Outcome, Run
from arena.runs.selection import Examples
from arena.runs.steps.attempt import Columns

# A position and a repeat.
Slot = tuple[int, int]

_NOTHING_YET: Columns = {
    **dict.fromkeys(("reply", "reasoning", "tool_calls", "served_model", "finish_reason", "error")),
    **dict.fromkeys(("input_tokens", "output_tokens", "latency", "cost")),
    **dict.fromkeys(("checks", "answer", "judge_score", "judge_reason")),
    **dict.fromkeys(("hit_token_limit", "reused", "unsure", "judge_failed"), False),
    "later_replies": [],
    "outcome": Outcome.ANSWERED,
    "pending": True,
}


@dataclass(frozen=True, slots=True)
class Question:
    position: int
    item: Item
    messages: Sequence[Message]
    tools: Sequence[Mapping[str, Any]]
    cluster: int
    # Two questions with one digest can share a reply.
    digest: int

    def result(self, repeat: int, **columns: Any) -> Columns:
        """Every column of a result, which waits for its checks unless `columns` say otherwise."""
        place = {
            "position": self.position,
            "repeat": repeat,
            "subject": self.item.subject,
            "cluster": self.cluster,
        }
        return {**_NOTHING_YET, **place, "messages": self.messages, "request_digest": self.digest, **columns}


class Questions:
    """Of a run, which need not be stored."""

    def __init__(self, run: Run) -> None:
        self.task: Task = run_task(run)
        self._version_id, self._imported = run.version_id, run.imported
        self._examples = Examples(run.examples_version_id, run.shots)

    def at(self, positions: Sequence[int]) -> list[Question]:
        return [self._question(*row) for row in sorted(load_items(self._version_id, positions).items())]

    def _question(self, position: int, item: Item) -> Question:
        messages, tools = self.task.prompt(item, self._examples.before(item)), self.task.tools(item)
        if self._imported:
            # Our prompt had no part in the reply, so it outlives a change to that.
            asked: list[Any] = [item.passage, item.choices, self.task.cluster(replace(item, passage=""))]
        else:
            asked = [messages, item.follow_ups, tools]
        return Question(position, item, messages, tools, self.task.cluster(item), _digest(asked))


def _digest(asked: list[Any]) -> int:
    """Results store it, so it must never change."""
    return int.from_bytes(hashlib.blake2b(json.dumps(asked).encode(), digest_size=8).digest(), signed=True)
