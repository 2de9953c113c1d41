"""A run knows how many of the calls that were charged for it are left"""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("runs", sa.Column("prepaid_calls", sa.Integer(), server_default="0", nullable=False))
