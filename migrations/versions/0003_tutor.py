"""The prompt tutor, and the prompt API's guests."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "guests",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("token_id", sa.Text(), nullable=False),
        sa.Column("client_metadata", sa.JSON(), nullable=False),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_guests")),
        sa.UniqueConstraint("token_id", name=op.f("uq_guests_token_id")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_guests_expires_at"), "guests", ["expires_at"], unique=False)
    op.create_table(
        "tutor_tasks",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("uuid", sa.Uuid(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("keywords", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tutor_tasks")),
        sa.UniqueConstraint("uuid", name=op.f("uq_tutor_tasks_uuid")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "tutor_conversations",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("uuid", sa.Uuid(), nullable=False),
        sa.Column("user_id", sa.Integer(), nullable=False),
        sa.Column("task_uuid", sa.Uuid(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("description", sa.Text(), nullable=False),
        sa.Column("keywords", sa.JSON(), nullable=False),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["user_id"], ["users.id"], name=op.f("fk_tutor_conversations_user_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tutor_conversations")),
        sa.UniqueConstraint("uuid", name=op.f("uq_tutor_conversations_uuid")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_tutor_conversations_user_id"), "tutor_conversations", ["user_id"], unique=False)
    op.create_table(
        "tutor_queries",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("uuid", sa.Uuid(), nullable=False),
        sa.Column("conversation_id", sa.Integer(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("response_uuid", sa.Uuid(), nullable=False),
        sa.Column("response_text", sa.Text(), nullable=False),
        sa.Column("scores", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("comment", sa.Text(), nullable=False),
        sa.Column("add_time", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["conversation_id"],
            ["tutor_conversations.id"],
            name=op.f("fk_tutor_queries_conversation_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_tutor_queries")),
        sa.UniqueConstraint("uuid", name=op.f("uq_tutor_queries_uuid")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_tutor_queries_conversation_id"), "tutor_queries", ["conversation_id"], unique=False
    )
