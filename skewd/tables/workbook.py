"""Read one sheet of an xlsx workbook."""

import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import Any, BinaryIO

import openpyxl

from skewd.errors import InputError
from skewd.tables.grid import Grid, Record
from skewd.tables.layout import SAMPLE_ROWS, lay_out
from skewd.tables.options import ReadOptions, check_bytes
from skewd.tables.phrases import listing, quote
from skewd.tables.spelling import kind_of


def read_workbook(file: BinaryIO, options: ReadOptions, notes: list[str]) -> Grid:
    """Read the sheet that is named, or else the only one with a table of numbers."""
    try:
        with zipfile.ZipFile(file) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("the file is an archive but no xlsx workbook; save the table as xlsx or CSV")
            check_bytes(sum(member.file_size for member in archive.infolist()))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            sheet = _choose_sheet(book.worksheets, options.sheet, notes)
            return lay_out(_records(sheet), options, notes, unit="row")
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in the ZIP, XML or cell layer, each in its own way
        raise InputError(f"the workbook is damaged ({error}); save it again") from error


def _choose_sheet(sheets: list[Any], wanted: str | None, notes: list[str]) -> Any:
    titles = listing([quote(sheet.title) for sheet in sheets])
    if wanted is not None:
        for sheet in sheets:
            if sheet.title.strip().casefold() == wanted.strip().casefold():
                return sheet
        if wanted.isdecimal() and 1 <= int(wanted) <= len(sheets):
            return sheets[int(wanted) - 1]
        raise InputError(f"there is no sheet {quote(wanted)}; the sheets are {titles}")
    if len(sheets) == 1:
        return sheets[0]
    tables = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _holds_table(sheet)]
    if len(tables) != 1:
        raise InputError(f"the workbook has the sheets {titles}; choose one with --sheet")
    notes.append(f"Read the sheet {quote(tables[0].title)}, the only visible one with a table of numbers.")
    return tables[0]


def _holds_table(sheet: Any) -> bool:
    rows = islice(_records(sheet), SAMPLE_ROWS)
    return sum(sum(kind_of(cell) == "number" for cell in cells) >= 2 for _, cells in rows) >= 3


def _records(sheet: Any) -> Iterator[Record]:
    sheet.reset_dimensions()  # some writers state a wrong size, which would cut the table short
    for number, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells = [_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        yield number, cells


def _text(value: object) -> str:
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    # 1.234 becomes 1234e-3, so that a true number reads the same under any decimal mark.
    sign, digits, exponent = Decimal(repr(value)).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}" if isinstance(exponent, int) else repr(value)
