"""tea-db: capital cost estimates from real plants. ``__all__`` is the public API; the rest is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from tea_db.errors import InputError, TeaDbError

if TYPE_CHECKING:
    from tea_db.scripting import TeaDb

__all__ = ["InputError", "TeaDb", "TeaDbError"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line starts without NumPy and SQLAlchemy.
    if name in __all__:
        return getattr(import_module("tea_db.scripting"), name)
    raise AttributeError(f"module 'tea_db' has no attribute {name!r}")
