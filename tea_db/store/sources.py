"""Citations are stored once, however many records share them."""

import hashlib
from collections.abc import Iterable
from itertools import islice

from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from tea_db.store.models import Source

Citation = tuple[str, str | None]


def _digest(citation: str, via: str | None) -> str:
    return hashlib.sha256(f"{citation}\0{via or ''}".encode()).hexdigest()


def source_ids(session: Session, citations: Iterable[Citation]) -> dict[Citation, int]:
    """The identifier of each (citation, via), adding those that are new."""
    ids: dict[Citation, int] = {}
    remaining = iter(dict.fromkeys(citations))
    while chunk := {_digest(*pair): pair for pair in islice(remaining, 5000)}:
        query = select(Source.digest, Source.id).where(Source.digest.in_(chunk))
        known = {row.digest for row in session.execute(query)}
        new = [
            {"citation": citation, "via": via or None, "digest": digest}
            for digest, (citation, via) in chunk.items()
            if digest not in known
        ]
        if new:
            session.connection().execute(insert(Source), new)
        ids |= {chunk[row.digest]: row.id for row in session.execute(query)}
    return ids


def source_id(session: Session, citation: str, via: str | None = None) -> int:
    """The identifier of one source, added if it is new."""
    return source_ids(session, [(citation, via)])[citation, via]
