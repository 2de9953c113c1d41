"""People's reviews of a run's replies"""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    op.create_table(
        "reviews",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("run_id", sa.Integer(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("repeat", sa.Integer(), nullable=False),
        sa.Column("author_id", sa.Integer(), nullable=True),
        sa.Column("score", sa.Double(), nullable=True),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["author_id"], ["users.id"], name=op.f("fk_reviews_author_id"), ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(["run_id"], ["runs.id"], name=op.f("fk_reviews_run_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_reviews")),
        sa.UniqueConstraint(
            "run_id",
            "position",
            "repeat",
            "author_id",
            name=op.f("uq_reviews_run_id_position_repeat_author_id"),
        ),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_reviews_author_id"), "reviews", ["author_id"])
    op.add_column("runs", sa.Column("reviewed", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("runs", sa.Column("agreement", sa.Double()))
    op.add_column("runs", sa.Column("corrected", sa.JSON()))
