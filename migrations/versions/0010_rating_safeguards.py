"""Deleted models keep their approval, the worker keeps costly ratings, and battles know their dataset"""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column(
        "contenders", sa.Column("last_approved", sa.Boolean(), server_default=sa.true(), nullable=False)
    )
    op.add_column("battles", sa.Column("dataset_id", sa.Integer(), nullable=True))
    op.add_column("battles", sa.Column("prompt_key", sa.BigInteger(), nullable=True))
    op.add_column("battles", sa.Column("pair_key", sa.BigInteger(), nullable=True))
    op.create_index(op.f("ix_battles_dataset_id_pair_key"), "battles", ["dataset_id", "pair_key"])
    op.create_table(
        "kept_results",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("revision", sa.Text(), nullable=False),
        sa.Column("inputs", sa.Text(), nullable=False),
        sa.Column("computed_at", sa.DateTime(), nullable=True),
        sa.Column("arrays", sa.LargeBinary(), nullable=True),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_kept_results")),
    )
