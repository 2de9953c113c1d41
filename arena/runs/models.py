from datetime import datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import JSON, BigInteger, ForeignKey, Index, text
from sqlalchemy.orm import Mapped, mapped_column, relationship

from arena.core.db import Base, CreatedAt, Numbered
from arena.datasets.models import Dataset
from arena.llms.models import LLM


class Status(StrEnum):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    INCOMPLETE = "incomplete"
    FAILED = "failed"
    CANCELLED = "cancelled"


class Outcome(StrEnum):
    CORRECT = "correct"
    WRONG = "wrong"
    UNPARSED = "unparsed"
    TRUNCATED = "truncated"
    REFUSED = "refused"
    FAILED = "failed"
    # Neither right nor wrong: a reply to an open prompt, or one whose checks are still to come.
    ANSWERED = "answered"
    # A check could not be carried out, which is not the model's failure.
    UNCHECKED = "unchecked"


ACTIVE = (Status.QUEUED, Status.RUNNING)
NO_REPLY = (Outcome.REFUSED, Outcome.FAILED)
# These are left out of an objective score.
UNSCORED = (Outcome.ANSWERED, Outcome.UNCHECKED)
_IS_ACTIVE = text("status IN ('queued', 'running')")


class Run(Numbered):
    __tablename__ = "runs"
    __table_args__ = (
        Index(
            "uq_runs_active_cell",
            "llm_id",
            "dataset_id",
            unique=True,
            sqlite_where=_IS_ACTIVE,
            postgresql_where=_IS_ACTIVE,
        ),
    )

    llm_id: Mapped[int] = mapped_column(ForeignKey("llms.id", ondelete="CASCADE"), index=True)
    dataset_id: Mapped[int] = mapped_column(ForeignKey("datasets.id", ondelete="CASCADE"), index=True)
    version_id: Mapped[int] = mapped_column(ForeignKey("dataset_versions.id", ondelete="CASCADE"))
    author_id: Mapped[int | None] = mapped_column(ForeignKey("users.id", ondelete="SET NULL"))
    subjective: Mapped[bool]
    # False for a trial, and for a member's run with a template or examples of their own.
    counts_for_cell: Mapped[bool]

    # The template that was given; with none, each item gets the default for its kind and language.
    custom_template: Mapped[str | None]
    custom_system: Mapped[str | None]
    # The template as the first item got it, which a later release's defaults cannot change.
    template: Mapped[str]
    examples_dataset_id: Mapped[int | None] = mapped_column(ForeignKey("datasets.id", ondelete="SET NULL"))
    examples_version_id: Mapped[int | None] = mapped_column(
        ForeignKey("dataset_versions.id", ondelete="SET NULL")
    )
    examples_hidden: Mapped[bool] = mapped_column(default=False)
    shots: Mapped[int] = mapped_column(default=0)
    limit: Mapped[int | None] = mapped_column("item_limit")
    seed: Mapped[int] = mapped_column(default=0)
    repeats: Mapped[int] = mapped_column(default=1)
    reuse: Mapped[bool] = mapped_column(default=False)
    # Its replies were made elsewhere, and the model is never asked.
    imported: Mapped[bool] = mapped_column(default=False)
    model_name: Mapped[str | None]
    # Of the endpoint that last replied, and whether another had replied before it.
    endpoint_digest: Mapped[str]
    endpoint_changed: Mapped[bool] = mapped_column(default=False)
    temperature: Mapped[float | None]
    # The name outlives a judge that is deleted.
    judge_name: Mapped[str | None]
    judge_id: Mapped[int | None] = mapped_column(ForeignKey("llms.id", ondelete="SET NULL"))

    # Charged to the author's quota, and not yet sent.
    prepaid_calls: Mapped[int] = mapped_column(default=0, server_default="0")

    status: Mapped[str] = mapped_column(default=Status.QUEUED, index=True)
    # Replies: each question counts `repeats` times.
    total: Mapped[int]
    reused: Mapped[int] = mapped_column(default=0)
    unsure: Mapped[int] = mapped_column(default=0)
    counts: Mapped[dict[str, int]] = mapped_column(JSON, default=dict)
    # Of a subjective run: the judge's mean over the `judged` answers, and None without a judge.
    credit: Mapped[float | None]
    interval_low: Mapped[float | None]
    interval_high: Mapped[float | None]
    judged: Mapped[int] = mapped_column(default=0)
    subjects: Mapped[list[dict[str, Any]]] = mapped_column(JSON, default=list, deferred=True)
    # Further figures of a scored run, by their names in the API: each check's share, latency and so on.
    figures: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True), deferred=True)
    # What people's reviews come to; `reviews` keeps these.
    reviewed: Mapped[int] = mapped_column(default=0)
    agreement: Mapped[float | None]
    corrected: Mapped[dict[str, Any] | None] = mapped_column(JSON(none_as_null=True))
    input_tokens: Mapped[int] = mapped_column(BigInteger, default=0)
    output_tokens: Mapped[int] = mapped_column(BigInteger, default=0)
    cost: Mapped[float | None]
    warning: Mapped[str | None]
    # The warning's sentences, with their codes.
    notices: Mapped[list[dict[str, Any]] | None] = mapped_column(JSON(none_as_null=True))
    error: Mapped[str | None]

    add_time: Mapped[CreatedAt]
    started_at: Mapped[datetime | None]
    # How many results were stored at `started_at`, so that a resumed run's pace is not overstated.
    completed_at_start: Mapped[int] = mapped_column(default=0)
    # When the model last answered to the end; a regrade leaves it alone.
    finished_at: Mapped[datetime | None]
    lease_owner: Mapped[str | None]
    lease_expires_at: Mapped[datetime | None]

    llm: Mapped[LLM] = relationship(foreign_keys=llm_id, viewonly=True)
    dataset: Mapped[Dataset] = relationship(foreign_keys=dataset_id, viewonly=True)
    examples: Mapped[Dataset | None] = relationship(foreign_keys=examples_dataset_id, viewonly=True)

    @property
    def questions(self) -> int:
        return self.total // self.repeats

    @property
    def stale(self) -> bool:
        return self.version_id != self.dataset.version_id

    @property
    def completed(self) -> int:
        return sum(self.counts.values())

    @property
    def replied(self) -> int:
        return sum(count for outcome, count in self.counts.items() if outcome not in NO_REPLY)

    @property
    def scored(self) -> int:
        """How many replies an objective score is out of."""
        return self.total - sum(self.counts.get(outcome, 0) for outcome in UNSCORED)

    @property
    def empty(self) -> int:
        """How many replies hold nothing, once the run is scored."""
        return int((self.figures or {}).get("empty", 0))

    @property
    def cost_whole(self) -> bool | None:
        """None until the run is scored, and where it has no cost."""
        return (self.figures or {}).get("cost_whole")

    @property
    def interval(self) -> tuple[float, float] | None:
        if self.interval_low is None or self.interval_high is None:
            return None
        return self.interval_low, self.interval_high

    @property
    def self_judged(self) -> bool:
        return self.judge_id in (self.llm_id, self.llm.endpoint_id)


class Result(Base):
    """What came of asking one item once. `position` is the item's place in the run's dataset version."""

    __tablename__ = "run_results"

    run_id: Mapped[int] = mapped_column(ForeignKey("runs.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    # From 0.
    repeat: Mapped[int] = mapped_column(primary_key=True, default=0)
    subject: Mapped[str]
    # Shared by results that are not independent. None where the result is older than this column.
    cluster: Mapped[int | None] = mapped_column(BigInteger)
    outcome: Mapped[str]
    # The messages as they were sent, each as [role, content].
    messages: Mapped[list[list[str]]] = mapped_column(JSON)
    # Of all that was asked, by which a later run finds this reply.
    request_digest: Mapped[int | None] = mapped_column(BigInteger, index=True)
    reused: Mapped[bool] = mapped_column(default=False)
    reply: Mapped[str | None]
    # Each as [name, arguments].
    tool_calls: Mapped[list[list[Any]] | None] = mapped_column(JSON(none_as_null=True))
    # The model that the provider says answered.
    served_model: Mapped[str | None]
    # The replies to an open prompt's later turns.
    later_replies: Mapped[list[str]] = mapped_column(JSON)
    reasoning: Mapped[str | None]
    # The answer that was read from the reply.
    answer: Mapped[str | None]
    finish_reason: Mapped[str | None]
    hit_token_limit: Mapped[bool]
    input_tokens: Mapped[int | None] = mapped_column(BigInteger)
    output_tokens: Mapped[int | None] = mapped_column(BigInteger)
    latency: Mapped[float | None]
    cost: Mapped[float | None]
    error: Mapped[str | None]
    # One verdict for each of the row's checks, as `checks.marking` writes them; see `verdicts_of`.
    checks: Mapped[list[dict[str, Any]] | None] = mapped_column(JSON(none_as_null=True))
    # Some check has yet to be carried out. The outcome is then `answered`.
    pending: Mapped[bool] = mapped_column(default=False)
    unsure: Mapped[bool] = mapped_column(default=False)
    # From 0 to 100; None where the judge gave no usable verdict, and `judge_reason` then says why.
    judge_score: Mapped[float | None]
    judge_reason: Mapped[str | None]
    judge_failed: Mapped[bool] = mapped_column(default=False)


def verdicts_of(checks: list[dict[str, Any]] | None, outcome: str) -> list[dict[str, Any]]:
    """A result that is older than checks was an exam's, and its outcome is that check's verdict."""
    if checks is not None or outcome == Outcome.ANSWERED:
        return checks or []
    reason = f"The outcome is {outcome}."
    return [{"type": "answer", "name": "answer", "passed": outcome == Outcome.CORRECT, "reason": reason}]


class WorkerPulse(Base):
    """When each worker last swept, so that a readiness check can tell that one is alive."""

    __tablename__ = "worker_pulses"

    name: Mapped[str] = mapped_column(primary_key=True)
    seen_at: Mapped[datetime]
