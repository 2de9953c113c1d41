"""Votes on stored replies, by people and by a judge"""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"


def _refers(table: str, column: str, to: str, ondelete: str) -> sa.ForeignKeyConstraint:
    return sa.ForeignKeyConstraint(
        [column], [f"{to}.id"], name=op.f(f"fk_{table}_{column}"), ondelete=ondelete
    )


def _slot() -> list[sa.Column]:
    return [
        sa.Column(name, sa.Integer(), nullable=False)
        for name in ("position", "first_llm_id", "second_llm_id")
    ]


def upgrade() -> None:
    op.add_column("blind_matches", sa.Column("dataset_id", sa.Integer(), nullable=True))
    op.add_column("blind_matches", sa.Column("prompt_key", sa.BigInteger(), nullable=True))
    op.add_column("blind_matches", sa.Column("pair_key", sa.BigInteger(), nullable=True))
    op.create_table(
        "battle_offers",
        sa.Column("dataset_id", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("pair_key", sa.BigInteger(), nullable=False),
        sa.Column("prompt_key", sa.BigInteger(), nullable=False),
        *_slot(),
        _refers("battle_offers", "dataset_id", "datasets", "CASCADE"),
        _refers("battle_offers", "user_id", "users", "CASCADE"),
        sa.PrimaryKeyConstraint("dataset_id", "user_id", "pair_key", name=op.f("pk_battle_offers")),
    )
    op.create_table(
        "judgings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("dataset_id", sa.Integer(), nullable=False),
        sa.Column("author_id", sa.Integer(), nullable=True),
        sa.Column("judge_id", sa.Integer(), nullable=True),
        sa.Column("judge_name", sa.Text(), nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("total", sa.Integer(), nullable=False),
        sa.Column("completed", sa.Integer(), nullable=False),
        sa.Column("prepaid", sa.Integer(), nullable=False),
        sa.Column("cost", sa.Double(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        sa.Column("finished_at", sa.DateTime(), nullable=True),
        _refers("judgings", "dataset_id", "datasets", "CASCADE"),
        _refers("judgings", "author_id", "users", "SET NULL"),
        _refers("judgings", "judge_id", "llms", "SET NULL"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_judgings")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_judgings_dataset_id"), "judgings", ["dataset_id"])
    op.create_table(
        "judged_pairs",
        sa.Column("judging_id", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("pair_key", sa.BigInteger(), nullable=False),
        *_slot(),
        sa.Column("winner", sa.Integer(), nullable=True),
        sa.Column("longer", sa.Integer(), nullable=True),
        sa.Column("flipped", sa.Boolean(), nullable=True),
        _refers("judged_pairs", "judging_id", "judgings", "CASCADE"),
        sa.PrimaryKeyConstraint("judging_id", "number", name=op.f("pk_judged_pairs")),
    )
