"""A model has params and a price for cached input, keeps its masked settings, and can be a variant"""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    for name in ("params", "shown", "system", "template"):
        op.add_column("llms", sa.Column(name, sa.Text(), nullable=True))
    op.add_column("llms", sa.Column("price_cached", sa.Double(), nullable=True))
    # Alembic would rebuild the table for the foreign key, and SQLite then forget the ids that it gave out.
    op.execute("ALTER TABLE llms ADD COLUMN base_id INTEGER CONSTRAINT fk_llms_base_id REFERENCES llms (id)")
    op.create_index(op.f("ix_llms_base_id"), "llms", ["base_id"])
