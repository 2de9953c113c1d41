"""Races, and suspect keys that were dismissed"""

import sqlalchemy as sa
from alembic import op

revision = "0016"
down_revision = "0015"


def _refers(table: str, column: str, target: str, ondelete: str = "CASCADE") -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint([column], [target], name=op.f(f"fk_{table}_{column}"), ondelete=ondelete)


def upgrade() -> None:
    op.create_table(
        "races",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("dataset_id", sa.Integer(), nullable=False),
        sa.Column("author_id", sa.Integer(), nullable=True),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("seed", sa.Integer(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("weighed", sa.Integer(), nullable=False),
        sa.Column("asked", sa.Integer(), nullable=False),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        _refers("races", "dataset_id", "datasets.id"),
        _refers("races", "author_id", "users.id", "SET NULL"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_races")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_races_dataset_id"), "races", ["dataset_id"])
    op.create_table(
        "race_entrants",
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("race_id", sa.Integer(), nullable=False),
        sa.Column("standing", sa.Text(), nullable=False),
        sa.Column("stake", sa.Double(), nullable=False),
        _refers("race_entrants", "run_id", "runs.id"),
        _refers("race_entrants", "race_id", "races.id"),
        sa.PrimaryKeyConstraint("run_id", name=op.f("pk_race_entrants")),
    )
    op.create_index(op.f("ix_race_entrants_race_id"), "race_entrants", ["race_id"])
    op.create_table(
        "dismissed_suspects",
        sa.Column("upload_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        _refers("dismissed_suspects", "upload_id", "dataset_versions.id"),
        sa.PrimaryKeyConstraint("upload_id", "position", name=op.f("pk_dismissed_suspects")),
    )
