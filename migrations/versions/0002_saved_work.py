"""Finance profiles and saved estimates."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "finance_profiles",
        sa.Column("slug", sa.Text(), primary_key=True),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("finance", sa.JSON(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
    )
    op.create_table(
        "saved_estimates",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("first_id", sa.Integer(), sa.ForeignKey("saved_estimates.id")),
        sa.Column("revision", sa.Integer(), nullable=False),
        *(sa.Column(name, sa.Text(), nullable=False) for name in ("kind", "name", "notes", "who")),
        sa.Column("at", sa.DateTime(), nullable=False),
        *(sa.Column(name, sa.JSON(), nullable=False) for name in ("request", "result", "evidence")),
        sa.UniqueConstraint("first_id", "revision"),
        sa.CheckConstraint("kind = 'estimate' OR kind = 'project'", name="kind"),
        sqlite_autoincrement=True,
    )
