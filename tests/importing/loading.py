"""Shorthand for import tests. The figures in these tests are made up."""

import io

import openpyxl

from tea_db.importing.options import ImportOptions
from tea_db.importing.pipeline import import_data
from tea_db.reports.export import export_table

HEADER = "name,technology,capacity,capacity_unit,cost,currency,cost_year"
PLANTS = f"{HEADER}\nAlpha,Kiln,100,MW,5000000,USD,2015\nBeta,Kiln,200,MW,8000000,USD,2020\n"


def load(store, data, kind="plants", name="test.csv", **options):
    data = data.encode() if isinstance(data, str) else data
    return import_data(store, kind, data, name, ImportOptions(**options), "tester")


def stored(store, kind="plants", **filters):
    with store.read() as session:
        headers, rows = export_table(session, kind, **filters)
    return [dict(zip(headers, row, strict=True)) for row in rows]


def values(store, index):
    return {row["period"]: row["value"] for row in stored(store, "indices", index=index)}


def workbook(merged=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if merged:
            sheet.merge_cells(merged)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
