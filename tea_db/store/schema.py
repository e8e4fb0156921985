"""Bringing a database to the current schema, through Alembic."""

from typing import TYPE_CHECKING

from sqlalchemy import Connection, Engine, inspect, text

from tea_db.errors import StoreError
from tea_db.resources import shipped

if TYPE_CHECKING:
    from alembic.config import Config

_MIGRATION_LOCK = 0x7EADB


def known_revisions() -> list[str]:
    """The migrations of this release in order. Each file's name starts with its revision."""
    return sorted(path.name[:4] for path in (shipped("migrations") / "versions").glob("[0-9]*.py"))


def stored_revision(connection: Connection) -> str | None:
    """The revision that a database is at; None for an empty one."""
    if not inspect(connection).has_table("alembic_version"):
        return None
    revision: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision not in known_revisions():
        raise StoreError(
            f"This store was written by a newer release of tea-db (schema {revision}; this release "
            f"knows up to {known_revisions()[-1]}). Upgrade tea-db to open it."
        )
    return revision


def alembic_config(connection: Connection) -> "Config":
    """Alembic's settings for running on an open connection."""
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(shipped("migrations")).replace("%", "%%"))
    return config


def upgrade(reader: Engine, writer: Engine) -> None:
    """Migrate in one transaction, under a lock, so that processes starting together take turns."""
    with reader.connect() as connection:
        if stored_revision(connection) == known_revisions()[-1]:
            return
    from alembic import command  # Slow to import, and seldom needed.

    with writer.begin() as connection:
        if connection.dialect.name == "postgresql":
            connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _MIGRATION_LOCK})
        command.upgrade(alembic_config(connection), "head")
