"""A model can be only a judge, and a cell's warnings have codes"""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("llms", sa.Column("judge_only", sa.Boolean(), server_default=sa.false(), nullable=False))
    for table in ("cells", "cell_entries"):
        op.add_column(table, sa.Column("notices", sa.JSON(none_as_null=True), nullable=True))
