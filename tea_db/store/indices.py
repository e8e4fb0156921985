"""Reading a cost index from the store."""

from sqlalchemy import false, select
from sqlalchemy.orm import Session

from tea_db.calc.escalation import IndexSeries
from tea_db.errors import InputError, quoted, suggest
from tea_db.store.models import CostIndex, IndexValue, Source
from tea_db.text import slugify, some


def find_index(session: Session, code: str) -> CostIndex:
    """An index in use, or an error offering the nearest codes."""
    live = CostIndex.retired == false()
    index = session.scalar(select(CostIndex).where(CostIndex.code == slugify(code), live))
    if index is None:
        hint = suggest(code, session.scalars(select(CostIndex.code).where(live)))
        raise InputError("index", f"There is no index {quoted(code)}.{hint}")
    return index


def load_series(session: Session, code: str) -> IndexSeries:
    """The values of an index, with their sources."""
    index = find_index(session, code)
    rows = session.execute(
        select(IndexValue.period, IndexValue.value, Source.citation)
        .join(Source)
        .where(IndexValue.index_id == index.id, IndexValue.retired == false())
        .order_by(IndexValue.period)
    ).all()
    source = some((row.citation for row in rows), joint="; ")
    return IndexSeries(
        index.code, {row.period: row.value for row in rows}, index.name, index.currency, source
    )
