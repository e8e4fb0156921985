"""What tests share besides fixtures."""

import os
import shutil
import uuid

import pytest
from sqlalchemy import make_url


def lacking(reason):
    """Skip for want of something, except in CI, which must have everything."""
    if os.environ.get("CI"):
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)


class Databases:
    """Makes databases of one kind, blank or copied from another, and drops them afterwards."""

    def __init__(self, folder, server=None):
        self.folder, self.server, self.names = folder, server, []

    def create(self, copy_of=None):
        name = f"tea_db_test_{uuid.uuid4().hex}"
        if self.server is None:
            if copy_of:
                shutil.copy(make_url(copy_of).database, self.folder / name)
            return f"sqlite:///{self.folder / name}"
        template = f" TEMPLATE {make_url(copy_of).database} STRATEGY WAL_LOG" if copy_of else ""
        self.execute(f"CREATE DATABASE {name}{template}")
        self.names.append(name)
        return self.server.url.set(database=name).render_as_string(hide_password=False)

    def execute(self, statement):
        with self.server.connect() as connection:
            connection.exec_driver_sql(statement)

    def close(self):
        for name in self.names:
            self.execute(f"DROP DATABASE IF EXISTS {name} WITH (FORCE)")
