"""Checked rows, sorted into new, known and changed ones. Nothing here writes."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from tea_db.calc.units import conversion
from tea_db.errors import InputError
from tea_db.importing.columns import Columns
from tea_db.importing.report import Conflict
from tea_db.store.models import Cited, CostIndex, Source, Technology

Row = dict[str, Any]
"""A record's columns, with ``source`` as a (citation, via) pair. None means that the file does not say."""

_SIZES = ("capacity", "size_min", "size_max")
_FIELD_NAMES = {"set_name": "set"}


@dataclass
class Parents:
    """The technologies or indices that rows belong to. New ones have negative identifiers until written."""

    column: str
    names: dict[int, str] = field(default_factory=dict)
    new: dict[int, Technology | CostIndex] = field(default_factory=dict)


@dataclass
class Checked:
    """What a kind makes of a table: one value for each row under each column of its model."""

    model: type[Cited]
    values: dict[str, Sequence[Any]]
    key: Callable[[Row], Hashable]
    describe: Callable[[Row], str]
    among: ColumnElement[bool]
    """The stored records that these rows might match."""
    parents: Parents | None = None
    defaults: Row = field(default_factory=dict)
    """For new records, where the file does not say."""


@dataclass
class Plan:
    """What writing would do. Each update is the stored record and its changed columns."""

    checked: Checked
    additions: list[Row] = field(default_factory=list)
    updates: list[tuple[Row, Row]] = field(default_factory=list)
    unchanged: int = 0
    conflicts: list[Conflict] = field(default_factory=list)
    preview: list[Row] = field(default_factory=list)


def _same(old: Any, new: Any) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-12)
    if isinstance(old, tuple) and new[1] is None:
        return bool(old[0] == new[0])
    return bool(old == new)


def _same_size(old: Row, new: Row) -> bool:
    for first, second in ((old, new), (new, old)):
        try:
            factor = conversion(first["capacity_unit"], second["capacity_unit"])
        except InputError:
            continue
        return all(_same(first[n] and first[n] * factor, second[n]) for n in _SIZES if n in new)
    return False


def differences(old: Row, new: Row) -> Row:
    """The columns in which ``new`` says something else. Sizes are compared in one unit."""
    changed = {
        name: value for name, value in new.items() if value is not None and not _same(old[name], value)
    }
    changed.pop("name", None)  # Names in a key differ in letter case at most.
    if "capacity_unit" in changed and old["capacity_unit"] and _same_size(old, new):
        return {name: value for name, value in changed.items() if name not in (*_SIZES, "capacity_unit")}
    return changed


def _shown(value: Any) -> str:
    if isinstance(value, tuple):
        return str(value[0]) + (f" (via {value[1]})" if value[1] else "")
    return f"{value:,.15g}" if isinstance(value, float) else "blank" if value is None else str(value)


def _stored(session: Session, checked: Checked) -> dict[Hashable, Row]:
    table = checked.model.__table__
    result = session.connection().execute(
        select(table, Source.citation, Source.via).join(Source).where(checked.among)
    )
    names = list(result.keys())[:-2]
    rows = (dict(zip(names, record, strict=False), source=(record[-2], record[-1])) for record in result)
    return {checked.key(row): row for row in rows}


def _previewed(checked: Checked, row: Row, number: int) -> Row:
    shown: Row = {"row": number}
    for name, value in row.items():
        if checked.parents and name == checked.parents.column:
            shown[name.removesuffix("_id")] = checked.parents.names[value]
        elif value is None:
            shown[_FIELD_NAMES.get(name, name)] = checked.defaults.get(name)
        else:
            shown[_FIELD_NAMES.get(name, name)] = value[0] if name == "source" else value
    return shown


def _settle(plan: Plan, columns: Columns, position: int, old: Row, changed: Row) -> None:
    """Deal with a row that differs from its stored record, as the options say."""
    record, number = plan.checked.describe(old), columns.table.numbers[position]
    found = [
        Conflict(row=number, record=record, field=name, old=_shown(old[name]), new=_shown(value))
        for name, value in changed.items()
    ]
    plan.conflicts += found
    if columns.options.update:
        plan.updates.append((old, changed))
    elif columns.options.keep_existing:
        plan.unchanged += 1
    else:
        sides = "; ".join(f"{each.field} is stored as {each.old} and is {each.new} here" for each in found)
        advice = "Use --update to replace it, or --keep-existing."
        columns.reject(position, found[0].field, f"Conflict for {record}: {sides}. {advice}")


def _without_repeats(checked: Checked, columns: Columns) -> tuple[dict[Hashable, tuple[int, Row]], int]:
    """The good rows by key, and how many others merely repeat one. Rows that disagree are all rejected."""
    firsts: dict[Hashable, tuple[int, Row]] = {}
    repeats: dict[Hashable, list[tuple[int, Row]]] = {}
    names, bad, key_of = list(checked.values), columns.bad, checked.key
    for position, values in enumerate(zip(*checked.values.values(), strict=True)):
        if position not in bad:
            row = dict(zip(names, values, strict=False))
            entry, key = (position, row), key_of(row)
            if firsts.setdefault(key, entry) is not entry:
                repeats.setdefault(key, []).append(entry)
    alike = 0
    for key, others in repeats.items():
        first, first_row = firsts[key]
        rival = next(((at, changed) for at, row in others if (changed := differences(first_row, row))), None)
        if rival is None:
            alike += len(others)
            continue
        name = next(iter(rival[1]))
        for position, row in (firsts.pop(key), *others):
            other = rival[0] if position == first or not differences(first_row, row) else first
            columns.reject(
                position,
                name,
                f"{checked.describe(row)} is also in row {columns.table.numbers[other]}, with other figures. "
                "Keep one of them, or choose rows with --where.",
            )
    return firsts, alike


def make_plan(session: Session, checked: Checked, columns: Columns) -> Plan:
    """Compare the good rows with each other and with the store."""
    rows, alike = _without_repeats(checked, columns)
    plan = Plan(checked, unchanged=alike)
    stored = _stored(session, checked)
    for key, (position, row) in rows.items():
        if len(plan.preview) < 10:
            plan.preview.append(_previewed(checked, row, columns.table.numbers[position]))
        if (old := stored.get(key)) is None:
            plan.additions.append(row)
            continue
        if changed := differences(old, row):
            _settle(plan, columns, position, old, changed)
        else:
            plan.unchanged += 1
        if old["retired"]:
            columns.warn(position, "", f"{checked.describe(row)} is retired, and stays so until restored.")
    return plan
