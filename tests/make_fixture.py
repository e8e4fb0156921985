"""Write a populated store of the current schema: ``python -m tests.make_fixture``. Never replace a released one."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from unittest.mock import patch

from tea_db.store.database import Store
from tea_db.store.schema import known_revisions
from tests.support import Api, populate

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, patch("getpass.getuser", return_value="tester"):
        with closing(Store(f"sqlite:///{folder}/store")) as store:
            populate(Api(store))
        with closing(sqlite3.connect(f"{folder}/store")) as connection:
            connection.execute("UPDATE settings SET value = 'only for tests' WHERE name = 'secret_key'")
            dump = Path(__file__).with_name("data") / f"store-{known_revisions()[-1]}.sql"
            with dump.open("x", encoding="utf-8") as file:
                file.writelines(f"{statement}\n" for statement in connection.iterdump())
