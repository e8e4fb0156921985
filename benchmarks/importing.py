"""Loading plants, against pandas ``read_csv`` plus ``to_sql``: whole processes, on made-up rows."""

import csv
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROWS = 100_000
_TEA_DB = [sys.executable, "-c", "from tea_db.cli import main; main()"]
_PANDAS = """
import sqlite3, sys, pandas
with sqlite3.connect(sys.argv[2]) as connection:
    pandas.read_csv(sys.argv[1]).to_sql("plants", connection, index=False)
"""


def _write_plants(path: Path, rows: int) -> None:
    chance = random.Random(1)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(
            [
                "name",
                "technology",
                "capacity",
                "capacity_unit",
                "cost",
                "currency",
                "cost_year",
                "scope",
                "basis",
                "location",
                "source",
            ]
        )
        for number in range(rows):
            size = round(chance.uniform(20, 1500), 1)
            cost = round(4e6 * size**0.8 * chance.lognormvariate(0, 0.2))
            currency, year = chance.choice(["USD", "EUR", "GBP"]), chance.randint(2000, 2024)
            place = chance.choice(["US-TX", "Germany", "India", "GB", "Brazil"])
            rest = [currency, year, "total", "actual", place, f"Made-up list {number % 50}"]
            writer.writerow([f"Plant {number}", f"Made-up process {number % 20}", size, "MW", cost, *rest])


def _run(command: list[str], store: Path) -> tuple[float, float]:
    """The seconds and peak megabytes of one process."""
    start = time.perf_counter()
    environment = os.environ | {"TEA_DB_URL": f"sqlite:///{store}"}
    process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command[3:]} failed.")
    return time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _measure(folder: Path, rows: int, repeats: int) -> tuple[float, float, float]:
    """The best seconds of tea-db and of pandas, run in turn, and tea-db's peak megabytes."""
    file, store, plain = folder / "plants.csv", folder / "store.sqlite3", folder / "plain.sqlite3"
    _write_plants(file, rows)
    ours, theirs = [], []
    for _ in range(repeats):
        shutil.copy(folder / "starter.sqlite3", store)
        plain.unlink(missing_ok=True)
        ours.append(_run([*_TEA_DB, "import", "plants", str(file)], store))
        theirs.append(_run([sys.executable, "-c", _PANDAS, str(file), str(plain)], plain))
    return min(ours)[0], min(theirs)[0], max(memory for _, memory in ours)


def main() -> None:
    """Print the times and their ratios."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _run([*_TEA_DB, "init"], folder / "starter.sqlite3")
        ours, theirs, memory = _measure(folder, ROWS, repeats=3)
        print(f"Import {ROWS:,} plants: {ours:.2f} s; pandas {theirs:.2f} s")
        print(f"  ratio {ours / theirs:.2f} (target 3); peak memory {memory:.0f} MB (target 500)")
        longer, _, memory = _measure(folder, 10 * ROWS, repeats=1)
        print(f"Import {10 * ROWS:,} plants: {longer:.1f} s, {memory:,.0f} MB")
        print(f"  ratio to {ROWS:,} plants {longer / ours:.1f} (target 12)")


if __name__ == "__main__":
    main()
