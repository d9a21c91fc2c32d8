"""Delimited text and Excel workbooks as rows of cells, before anything is known of a header."""

import datetime as dt
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from jikkyo.base.errors import InputError
from jikkyo.formats.plain_text import AnyPath

Cells = tuple[int, list[str]]  # the line on which a row starts, and its cells

MAX_WORKBOOK_BYTES = 2**29  # unzipped
MAX_WORKBOOK_CELLS = 20_000_000

_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)" *')


def delimited_rows(text: str, delimiter: str, quotes: bool = True) -> Iterator[Cells]:
    """Split text as Excel does, except that a quote which does not enclose a whole cell is text.

    The `csv` module lets one stray quote swallow the rows after it, and typed TSV has many.
    """
    position, line = 0, 1
    while position < len(text):
        end = _line_end(text, position)
        if quotes and '"' in text[position:end]:
            cells, end = _quoted_row(text, position, delimiter)
        else:
            cells = text[position:end].split(delimiter)
        yield line, cells
        line += 1 + text.count("\n", position, end)
        position = end + 1


def _line_end(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _quoted_row(text: str, position: int, delimiter: str) -> tuple[list[str], int]:
    cells = []
    line_end = -1
    while True:
        quoted = _QUOTED.match(text, position)
        if quoted and _is_one_cell(quoted, delimiter):
            cells.append(quoted[1].replace('""', '"'))
            end = quoted.end()
        else:
            line_end = line_end if line_end >= position else _line_end(text, position)
            end = text.find(delimiter, position, line_end)
            end = line_end if end < 0 else end
            cells.append(text[position:end])
        if not text.startswith(delimiter, end):
            return cells, end
        position = end + 1


def _is_one_cell(quoted: re.Match[str], delimiter: str) -> bool:
    following = quoted.string[quoted.end() : quoted.end() + 1]
    spans_rows = "\n" in quoted[1] and "\t" in quoted[1]  # two stray quotes on different rows
    return following in (delimiter, "\n", "") and not spans_rows


def is_workbook(data: bytes, path: AnyPath) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an old or encrypted Excel file. Save it as .xlsx or CSV.", path)
    return data.startswith(b"PK\x03\x04")


def workbook_sheets(data: bytes, path: AnyPath) -> dict[str, list[Cells]]:
    """The visible sheets by name. A formula gives the value that Excel last saved for it."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
                raise InputError("the workbook is too large. Save the sheet as CSV.", path)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions, which we skip
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            visible = (sheet for sheet in book.worksheets if sheet.sheet_state == "visible")
            return {sheet.title: list(_sheet_rows(sheet, path)) for sheet in visible}
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError("not a readable .xlsx workbook. Save it again, or as CSV.", path) from None


def _sheet_rows(sheet: Any, path: AnyPath) -> Iterator[Cells]:
    sheet.reset_dimensions()  # some writers state the size wrongly
    count = 0
    for line, row in enumerate(sheet.iter_rows(), 1):
        count += 1 + len(row)
        if count > MAX_WORKBOOK_CELLS:
            raise InputError(f"more than {MAX_WORKBOOK_CELLS:,} cells in one sheet.", path)
        if row:
            yield line, [_cell_text(cell) for cell in row]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, dt.datetime) and value.year > 1904:
        return value.isoformat(" ")
    if isinstance(value, dt.datetime | dt.time):
        value = dt.timedelta(0, value.second, value.microsecond, 0, value.minute, value.hour)
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        if "s" not in cell.number_format.lower() and not seconds:
            return f"{minutes // 60:.0f}:{minutes % 60:02.0f}"  # as shown: typed mm:ss became h:mm
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value).replace("_x000D_", "")
