"""Writing a plan, inside the caller's transaction."""

from operator import itemgetter
from typing import Any, cast

from sqlalchemy import Table, bindparam, insert, update
from sqlalchemy.orm import Session

from tea_db.importing.plan import Plan, Row
from tea_db.importing.report import Progress
from tea_db.importing.sources import Citation, source_ids
from tea_db.store.models import Batch, Change, now

_CHUNK = 10_000


def _create_parents(session: Session, plan: Plan, batch: Batch) -> None:
    parents = plan.checked.parents
    if not parents or not parents.new:
        return
    used = {row[parents.column] for row in plan.additions}
    new = {number: parent for number, parent in parents.new.items() if number in used}
    for parent in new.values():
        parent.batch_id = batch.id
    session.add_all(new.values())
    session.flush()
    ids = {number: parent.id for number, parent in new.items()}
    for row in plan.additions:
        row[parents.column] = ids.get(row[parents.column], row[parents.column])


def _insert(session: Session, table: Table, rows: list[Row], progress: Progress) -> None:
    """Add plain rows through the driver, which is several times quicker than binding each value."""
    connection = session.connection()
    names = list(rows[0])
    values = itemgetter(*names)
    mark = "?" if connection.dialect.paramstyle == "qmark" else "%s"
    columns = ", ".join(connection.dialect.identifier_preparer.quote(table.c[name].name) for name in names)
    statement = f"INSERT INTO {table.name} ({columns}) VALUES ({', '.join([mark] * len(names))})"
    for start in range(0, len(rows), _CHUNK):
        progress("Writing", start, len(rows))
        connection.exec_driver_sql(statement, list(map(values, rows[start : start + _CHUNK])))


def set_columns(session: Session, table: Table, changes: list[tuple[int, Row]]) -> None:
    """Give each record, by identifier, its new values and its next version."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    for record_id, values in changes:
        groups.setdefault(tuple(values), []).append({"record_id": record_id, **values})
    statement = update(table).where(table.c.id == bindparam("record_id")).values(version=table.c.version + 1)
    for rows in groups.values():
        session.connection().execute(statement, rows)


def _update(session: Session, table: Table, plan: Plan, batch: Batch, sources: dict[Citation, int]) -> None:
    log: list[dict[str, Any]] = []
    shared = {
        "table_name": table.name,
        "action": "update",
        "who": batch.who,
        "at": now(),
        "batch_id": batch.id,
    }
    for old, changed in plan.updates:
        if "source" in changed:
            changed["source_id"] = sources[changed.pop("source")]
        if old.get("starter"):
            changed["starter"] = False
        before = {name: old[name] for name in changed}
        log.append({**shared, "record_id": old["id"], "before": before, "after": changed})
    set_columns(session, table, [(entry["record_id"], entry["after"]) for entry in log])
    session.connection().execute(insert(Change), log)


def write(session: Session, plan: Plan, batch: Batch, progress: Progress, extra: Row | None = None) -> None:
    """Add the batch and its records. ``extra`` holds further columns for each new record."""
    table = cast(Table, plan.checked.model.__table__)
    batch.added, batch.updated = len(plan.additions), len(plan.updates)
    session.add(batch)
    session.flush()
    _create_parents(session, plan, batch)
    own_name = (batch.file_name, None)
    cited = [row["source"] or own_name for row in plan.additions]
    sources = source_ids(session, cited + [new["source"] for _, new in plan.updates if "source" in new])
    shared = {"batch_id": batch.id, **(extra or {})}
    defaults = plan.checked.defaults.items()
    for row, citation in zip(plan.additions, cited, strict=True):
        del row["source"]
        row["source_id"] = sources[citation]
        row.update(shared)
        for name, value in defaults:
            row[name] = row[name] or value
    if plan.additions:
        _insert(session, table, plan.additions, progress)
    if plan.updates:
        _update(session, table, plan, batch, sources)
