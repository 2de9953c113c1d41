"""Named tokens, and addresses that are verified"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column(
        "users", sa.Column("email_verified", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
    op.create_table(
        "named_tokens",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("token_id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["token_id"], ["logins.token_id"], name=op.f("fk_named_tokens_token_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_named_tokens")),
        sa.UniqueConstraint("token_id", name=op.f("uq_named_tokens_token_id")),
        sqlite_autoincrement=True,
    )
