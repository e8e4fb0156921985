import pytest


@pytest.fixture
def scratch(open_store, sqlite):
    """A blank store for tests of reading, which do not depend on the database."""
    return open_store(sqlite, "blank")
