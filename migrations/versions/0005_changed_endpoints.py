"""Cells know when their model's endpoint has changed"""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column(
        "cells", sa.Column("endpoint_changed", sa.Boolean(), server_default=sa.false(), nullable=False)
    )
