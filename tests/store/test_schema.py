import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy import CheckConstraint, exc, inspect, select, text, update

from tea_db.errors import StoreError
from tea_db.store.database import Store
from tea_db.store.models import Base, Plant


def test_models_and_migrations_agree(blank):
    with blank.engine.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, Base.metadata) == []
        for table in Base.metadata.tables.values():  # Alembic does not compare check constraints.
            stored = {check["name"] for check in inspect(connection).get_check_constraints(table.name)}
            assert stored == {c.name for c in table.constraints if isinstance(c, CheckConstraint)}


@pytest.mark.parametrize(
    "values",
    [
        {"cost": 0},
        {"capacity": float("inf")},
        {"cost": float("nan")},
        {"scope": "all"},
        {"technology_id": 99999},
    ],
)
def test_the_database_itself_refuses_nonsense(store, values):
    with pytest.raises(exc.IntegrityError), store.write() as session:
        session.execute(update(Plant).where(Plant.id == 1).values(values))


def test_a_failed_write_leaves_nothing(store):
    before = store.revision()
    with pytest.raises(ZeroDivisionError), store.write() as session:
        session.get(Plant, 1).name = "Changed"
        session.flush()
        raise ZeroDivisionError
    with store.read() as session:
        assert session.scalar(select(Plant).where(Plant.name == "Changed")) is None
    assert store.revision() == before


def test_a_store_from_a_newer_release_is_refused(blank):
    with blank.write() as session:
        session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(StoreError, match="newer release"):
        Store(blank.url.render_as_string(hide_password=False))


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    (file := tmp_path / "notes.txt").write_text("Not a database. " * 100)
    with pytest.raises(StoreError, match="cannot be used"):
        Store(f"sqlite:///{file}")
    assert file.read_text() == "Not a database. " * 100
