"""Read one sheet of an xlsx, xls or ods workbook."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any
from xml.parsers import expat

from skewd.errors import InputError
from skewd.tables.archives import ZIP
from skewd.tables.block import HEAD_ROWS
from skewd.tables.grid import Grid, Record
from skewd.tables.layout import lay_out
from skewd.tables.options import ReadOptions, check_size
from skewd.tables.phrases import listing, quote
from skewd.tables.spelling import as_text, kind_of
from skewd.tables.typed import reporting_damage


@dataclass(frozen=True)
class _Sheet:
    title: str
    is_visible: bool
    rows: Callable[[], Iterable[Sequence[object]]]


def read_workbook(content: bytes, options: ReadOptions, notes: list[str]) -> Grid:
    """Read the sheet that is named, or else the only one with a table of numbers."""
    file = io.BytesIO(content)
    with reporting_damage("workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
        is_xlsx = content.startswith(ZIP) and "xl/workbook.xml" in zipfile.ZipFile(file).namelist()
        sheet = _choose_sheet(_xlsx_sheets(file) if is_xlsx else _other_sheets(file), options.sheet, notes)
        return lay_out(islice(_records(sheet), options.skip_rows, None), options, notes, unit="row")


def _xlsx_sheets(file: io.BytesIO) -> list[_Sheet]:
    """openpyxl hands over a row at a time, so the limits hold before a sheet is in memory."""
    import openpyxl

    def rows(sheet: Any) -> Iterable[Sequence[object]]:
        sheet.reset_dimensions()  # some writers state a wrong size, which would cut the table short
        return sheet.iter_rows(values_only=True)

    sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
    return [_Sheet(sheet.title, sheet.sheet_state == "visible", partial(rows, sheet)) for sheet in sheets]


def _other_sheets(file: io.BytesIO) -> list[_Sheet]:
    from python_calamine import CalamineWorkbook, PasswordError, SheetVisibleEnum

    def rows(name: str) -> Iterable[Sequence[object]]:
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False)

    if file.getvalue().startswith(ZIP):
        _check_ods(file)
    file.seek(0)
    try:
        book = CalamineWorkbook.from_filelike(file)
    except PasswordError:
        raise InputError("the workbook has a password; save it without one") from None
    return [
        _Sheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
    ]


def _check_ods(file: io.BytesIO) -> None:
    """Measure the sheets before they are built: in ods, a few bytes can repeat a cell millions of times."""
    n_rows = n_columns = width = 0

    def count(tag: str, attributes: dict[str, str]) -> None:
        nonlocal n_rows, n_columns, width
        if tag == "table:table":
            n_rows = width = 0
        elif tag == "table:table-row":
            n_rows += int(attributes.get("table:number-rows-repeated", 1))
            n_columns = 0
        elif tag.endswith("table-cell"):
            n_columns += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                width = max(width, n_columns)
                check_size(n_rows, width)

    parser = expat.ParserCreate()
    parser.StartElementHandler = count
    with zipfile.ZipFile(file) as archive, archive.open("content.xml") as xml:
        parser.ParseFile(xml)


def _choose_sheet(sheets: list[_Sheet], wanted: str | None, notes: list[str]) -> _Sheet:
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
    tables = [sheet for sheet in sheets if sheet.is_visible and _holds_table(sheet)]
    if len(tables) != 1:
        raise InputError(f"the workbook has the sheets {titles}; choose one with --sheet")
    notes.append(f"Read the sheet {quote(tables[0].title)}, the only visible one with a table of numbers.")
    return tables[0]


def _holds_table(sheet: _Sheet) -> bool:
    rows = islice(_records(sheet), HEAD_ROWS)
    return sum(sum(kind_of(cell) == "number" for cell in cells) >= 2 for _, cells in rows) >= 3


def _records(sheet: _Sheet) -> Iterator[Record]:
    for number, row in enumerate(sheet.rows(), start=1):
        cells = [as_text(value) for value in row]
        while cells and not cells[-1]:
            cells.pop()
        yield number, cells
