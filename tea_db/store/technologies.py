"""Finding a technology by slug, name or alias."""

from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

from sqlalchemy import select
from sqlalchemy.orm import Session

from tea_db.errors import InputError, quoted, suggest
from tea_db.store.models import Alias, Technology
from tea_db.text import slugify


@dataclass
class Technologies:
    """Every technology, by each spelling that leads to it."""

    by_slug: dict[str, Technology]

    @classmethod
    def load(cls, session: Session) -> "Technologies":
        """Read them all."""
        by_id = {technology.id: technology for technology in session.scalars(select(Technology))}
        aliases = {alias.slug: by_id[alias.technology_id] for alias in session.scalars(select(Alias))}
        names = {slugify(technology.name): technology for technology in by_id.values()}
        return cls(aliases | names | {technology.slug: technology for technology in by_id.values()})

    @cached_property
    def by_id(self) -> dict[int, Technology]:
        """The same technologies by identifier."""
        return {technology.id: technology for technology in self.by_slug.values()}

    def get(self, name: str) -> Technology | None:
        """The technology of that name, in any letter case, even if retired."""
        return self.by_slug.get(name) or self.by_slug.get(slugify(name))

    def find(self, name: str) -> Technology:
        """A technology in use, or an error offering the nearest names."""
        technology = self.get(name)
        if technology is None:
            live = sorted((t for t in self.by_id.values() if not t.retired), key=lambda t: t.level != "plant")
            aliased = [
                self.by_slug[near].slug for near in get_close_matches(slugify(name), self.by_slug, 1, 0.8)
            ]
            hint = suggest(aliased[0] if aliased else slugify(name), (technology.slug for technology in live))
            raise InputError("technology", f"There is no technology {quoted(name)}.{hint}")
        if technology.retired:
            raise InputError("technology", f"{quoted(technology.name)} is retired. Restore it to use it.")
        return technology
