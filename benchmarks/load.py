"""32 clients read for a minute on this machine, while imports run, on each database."""

import os
import subprocess
import sys
import tempfile
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from sqlalchemy import create_engine, exc

from benchmarks.service import some_request
from benchmarks.serving import Client, plants_csv, server, stock
from tea_db.store.database import store_url

CLIENTS, SECONDS, ROWS = 32, 60, 20_000
_PAGES = ("/api/v1/plants?limit=20", "/api/v1/technologies", "/healthz", "/plants?technology=made-up-3")


def _read(port: int, token: str, until: float) -> tuple[list[float], list[str]]:
    client, times, errors = Client(port, token), [], []
    while (start := time.monotonic()) < until and len(errors) < 10:
        try:
            client.ask("/api/v1/estimate", some_request()) if len(times) % 2 else client.ask(
                _PAGES[len(times) // 2 % 4]
            )
            times.append(time.monotonic() - start)
        except (RuntimeError, OSError) as error:
            errors.append(repr(error))
            client = Client(port, token)
    return times, errors


def _trial(name: str, url: str, folder: Path) -> None:
    token, imports = stock(url, 10_000, 10), 0
    command = [str(Path(sys.executable).with_name("tea-db")), "import", "plants", str(folder / "more.csv")]
    with server(url) as port, ThreadPoolExecutor(CLIENTS) as pool:
        Client(port, token).ask("/api/v1/estimate", some_request())
        until = time.monotonic() + SECONDS
        readers = [pool.submit(_read, port, token, until) for _ in range(CLIENTS)]
        while time.monotonic() < until:
            (folder / "more.csv").write_bytes(plants_csv(ROWS, 100, f"Import {imports}"))
            subprocess.run(command, env=os.environ | {"TEA_DB_URL": url}, check=True, capture_output=True)
            imports += 1
        times = sorted(seconds for reader in readers for seconds in reader.result()[0])
        errors = [error for reader in readers for error in reader.result()[1]]
    print(
        f"  {name}: {len(times):,} answers during {imports} imports of {ROWS:,} rows; "
        f"median {times[len(times) // 2]:.2f} s, slowest {times[-1]:.1f} s; "
        f"{len(errors)} errors: {f'MISSED, {errors[0]}' if errors else 'met'}",
        flush=True,
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _trial("SQLite", f"sqlite:///{folder}/store", Path(folder))
        address = store_url(
            os.environ.get("TEA_DB_TEST_POSTGRES", "postgresql://postgres@127.0.0.1/postgres")
        )
        name = f"tea_db_benchmark_{uuid.uuid4().hex}"
        try:
            connection = create_engine(address, isolation_level="AUTOCOMMIT").connect()
        except exc.OperationalError:
            print(f"  PostgreSQL: not run, as no server answers at {address}. Set TEA_DB_TEST_POSTGRES.")
            return
        with connection:
            connection.exec_driver_sql(f"CREATE DATABASE {name}")
            try:
                _trial(
                    "PostgreSQL",
                    address.set(database=name).render_as_string(hide_password=False),
                    Path(folder),
                )
            finally:
                connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
