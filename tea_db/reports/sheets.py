"""Tables as CSV and xlsx, in which users' text never becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any

from tea_db.errors import InputError

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_SHEET_ROWS = 1_048_576


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def to_csv(headers: Sequence[str], rows: Iterable[Sequence[Any]], separator: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe, which an import removes."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    writer.writerow(map(_csv_cell, headers))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return text.getvalue()


def to_xlsx(headers: Sequence[str], rows: Iterable[Sequence[Any]], sheet_name: str = "Data") -> bytes:
    """One sheet with a frozen header. Numbers are stored as numbers, and everything else as text."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet(sheet_name)
        bold = book.add_format({"bold": True})
        widths = [len(header) for header in headers]
        for column, header in enumerate(headers):
            sheet.write_string(0, column, header, bold)
        for number, row in enumerate(rows, 1):
            if number >= _SHEET_ROWS:
                raise InputError("format", "There are more rows than a sheet can hold. Use CSV.")
            for column, value in enumerate(row):
                if isinstance(value, int | float) and not isinstance(value, bool):
                    sheet.write_number(number, column, value)
                elif value not in (None, ""):
                    sheet.write_string(number, column, str(value))
                if number < 100 and column < len(widths):
                    widths[column] = max(widths[column], len(str(value)))
        for column, width in enumerate(widths):
            sheet.set_column(column, column, min(width, 50) + 2)
        sheet.freeze_panes(1, 0)
    return file.getvalue()
