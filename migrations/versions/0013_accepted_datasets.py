"""Which datasets count in averages, and how much each upload takes"""

import sqlalchemy as sa
from alembic import op

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    op.add_column("datasets", sa.Column("accepted", sa.Boolean()))
    op.add_column("dataset_versions", sa.Column("stored_bytes", sa.BigInteger()))
    op.execute(
        "UPDATE datasets SET accepted = true "
        "WHERE version_id IS NOT NULL AND author_id IN (SELECT id FROM users WHERE is_admin)"
    )
