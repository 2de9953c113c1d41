"""Datasets have recipes, results have verdicts and repeats, and replies can be found again"""

import hashlib
import json

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

_BATCH = 1000


def upgrade() -> None:
    op.add_column("dataset_versions", sa.Column("upload_id", sa.Integer()))
    for name in ("notices", "corrections", "recipe", "given_recipe", "suggested_recipe", "facts"):
        op.add_column("dataset_versions", sa.Column(name, sa.JSON()))

    op.add_column("runs", sa.Column("custom_system", sa.Text()))
    for name in ("figures", "notices"):
        op.add_column("runs", sa.Column(name, sa.JSON()))
    for name, default in (("repeats", "1"), ("reused", "0"), ("unsure", "0")):
        op.add_column("runs", sa.Column(name, sa.Integer(), server_default=default, nullable=False))
    for name in ("reuse", "imported"):
        op.add_column("runs", _flag(name))

    with op.batch_alter_table("run_results") as results:
        results.add_column(sa.Column("repeat", sa.Integer(), server_default="0", nullable=False))
        results.add_column(sa.Column("served_model", sa.Text()))
        for name in ("cluster", "request_digest"):
            results.add_column(sa.Column(name, sa.BigInteger()))
        for name in ("tool_calls", "checks"):
            results.add_column(sa.Column(name, sa.JSON()))
        for name in ("reused", "pending", "unsure"):
            results.add_column(_flag(name))
        results.drop_constraint("pk_run_results", type_="primary")
        results.create_primary_key("pk_run_results", ["run_id", "position", "repeat"])
    op.execute("UPDATE run_results SET pending = TRUE WHERE outcome = 'answered' AND judge_reason IS NULL")
    _digest_requests()
    op.create_index(op.f("ix_run_results_request_digest"), "run_results", ["request_digest"])


def _flag(name: str) -> sa.Column:
    return sa.Column(name, sa.Boolean(), server_default=sa.false(), nullable=False)


def _digest_requests() -> None:
    """So that replies which were paid for already can be reused."""
    connection = op.get_bind()
    read = sa.text(
        "SELECT result.run_id, result.position, result.messages, item.content FROM run_results result "
        "JOIN runs ON runs.id = result.run_id "
        "JOIN dataset_items item ON item.version_id = runs.version_id AND item.position = result.position "
        "WHERE (result.run_id, result.position) > (:run, :position) "
        f"ORDER BY result.run_id, result.position LIMIT {_BATCH}"
    ).columns(messages=sa.JSON())
    write = sa.text(
        "UPDATE run_results SET request_digest = :digest WHERE run_id = :run AND position = :position"
    )
    after = {"run": 0, "position": 0}
    while rows := connection.execute(read, after).all():
        digests = [
            {
                "run": run,
                "position": position,
                "digest": _digest([messages, json.loads(item).get("follow_ups", []), []]),
            }
            for run, position, messages, item in rows
        ]
        connection.execute(write, digests)
        after = {"run": rows[-1][0], "position": rows[-1][1]}


def _digest(asked: list) -> int:
    return int.from_bytes(hashlib.blake2b(json.dumps(asked).encode(), digest_size=8).digest(), signed=True)
