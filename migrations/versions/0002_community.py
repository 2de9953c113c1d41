"""Comments, subscriptions and the inbox."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "inbox_messages",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("author_id", sa.Integer(), nullable=True),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=True),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        sa.Column("file", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(
            ["author_id"], ["users.id"], name=op.f("fk_inbox_messages_author_id"), ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_inbox_messages")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_inbox_messages_author_id"), "inbox_messages", ["author_id"], unique=False)
    op.create_table(
        "comments",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("author_id", sa.Integer(), nullable=True),
        sa.Column("respond_to", sa.Integer(), nullable=True),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        sa.Column("llm_id", sa.Integer(), nullable=True),
        sa.Column("dataset_id", sa.Integer(), nullable=True),
        sa.CheckConstraint("(llm_id IS NULL) <> (dataset_id IS NULL)", name=op.f("ck_comments_one_topic")),
        sa.ForeignKeyConstraint(
            ["author_id"], ["users.id"], name=op.f("fk_comments_author_id"), ondelete="SET NULL"
        ),
        sa.ForeignKeyConstraint(
            ["dataset_id"], ["datasets.id"], name=op.f("fk_comments_dataset_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(["llm_id"], ["llms.id"], name=op.f("fk_comments_llm_id"), ondelete="CASCADE"),
        sa.ForeignKeyConstraint(
            ["respond_to"], ["comments.id"], name=op.f("fk_comments_respond_to"), ondelete="SET NULL"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_comments")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_comments_author_id"), "comments", ["author_id"], unique=False)
    op.create_index(op.f("ix_comments_dataset_id"), "comments", ["dataset_id"], unique=False)
    op.create_index(op.f("ix_comments_llm_id"), "comments", ["llm_id"], unique=False)
    op.create_index(op.f("ix_comments_respond_to"), "comments", ["respond_to"], unique=False)
    op.create_table(
        "inbox_receipts",
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("message_id", sa.Integer(), nullable=False),
        sa.Column("is_read", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["message_id"],
            ["inbox_messages.id"],
            name=op.f("fk_inbox_receipts_message_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_inbox_receipts_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("user_id", "message_id", name=op.f("pk_inbox_receipts")),
    )
    op.create_index(op.f("ix_inbox_receipts_message_id"), "inbox_receipts", ["message_id"], unique=False)
    op.create_table(
        "subscriptions",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("llm_id", sa.Integer(), nullable=True),
        sa.Column("dataset_id", sa.Integer(), nullable=True),
        sa.CheckConstraint(
            "(llm_id IS NULL) <> (dataset_id IS NULL)", name=op.f("ck_subscriptions_one_topic")
        ),
        sa.ForeignKeyConstraint(
            ["dataset_id"], ["datasets.id"], name=op.f("fk_subscriptions_dataset_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["llm_id"], ["llms.id"], name=op.f("fk_subscriptions_llm_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_subscriptions_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_subscriptions")),
        sa.UniqueConstraint("user_id", "dataset_id", name=op.f("uq_subscriptions_user_id_dataset_id")),
        sa.UniqueConstraint("user_id", "llm_id", name=op.f("uq_subscriptions_user_id_llm_id")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_subscriptions_dataset_id"), "subscriptions", ["dataset_id"], unique=False)
    op.create_index(op.f("ix_subscriptions_llm_id"), "subscriptions", ["llm_id"], unique=False)
    op.create_table(
        "comment_reactions",
        sa.Column("comment_id", sa.Integer(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("is_dislike", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["comment_id"], ["comments.id"], name=op.f("fk_comment_reactions_comment_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_comment_reactions_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("comment_id", "user_id", name=op.f("pk_comment_reactions")),
    )
    op.create_index(op.f("ix_comment_reactions_user_id"), "comment_reactions", ["user_id"], unique=False)
