"""Read one sheet of an xlsx, xls or ods workbook."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any
from xml.parsers import expat

from skewd.errors import InputError
from skewd.tables.archives import ZIP
from skewd.tables.block import HEAD_ROWS
from skewd.tables.foreign import ODS_WITH_PASSWORD, WORKBOOK_WITH_PASSWORD, refusal
from skewd.tables.grid import Grid, Record
from skewd.tables.layout import lay_out
from skewd.tables.limits import OBJECT_BYTES, Total, check_size
from skewd.tables.options import ReadOptions
from skewd.tables.phrases import listing, quote
from skewd.tables.spelling import as_text, kind_of
from skewd.tables.typed import reporting_damage

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")  # the name of its one part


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
        if not content.startswith(ZIP):
            sheets = _xls_sheets(content)
        elif "xl/workbook.xml" in zipfile.ZipFile(file).namelist():
            sheets = _xlsx_sheets(file)
        else:
            sheets = _ods_sheets(file, options.allowance)
        records = _records(_choose_sheet(sheets, options, notes), options.allowance)
        return lay_out(islice(records, options.skip_rows, None), options, notes, unit="row")


def _xlsx_sheets(file: io.BytesIO) -> list[_Sheet]:
    """openpyxl hands over a row at a time, so the limits hold before a sheet is in memory."""
    import openpyxl

    def rows(sheet: Any) -> Iterable[Sequence[object]]:
        sheet.reset_dimensions()  # some writers state a wrong size, which would cut the table short
        return sheet.iter_rows(values_only=True)

    sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
    return [_Sheet(sheet.title, sheet.sheet_state == "visible", partial(rows, sheet)) for sheet in sheets]


def _xls_sheets(content: bytes) -> list[_Sheet]:
    """xlrd builds one sheet at a time, pads no row, and keeps a shared text once."""
    import xlrd

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            with suppress(OverflowError):
                moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
                return moment.time() if cell.value < 1 else str(moment).removesuffix(" 00:00:00")
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return None
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    def rows(index: int) -> Iterator[Sequence[object]]:
        sheet = book.sheet_by_index(index)
        book.unload_sheet(index)
        for i in range(sheet.nrows):
            is_plain = max(sheet.row_types(i), default=0) <= xlrd.XL_CELL_NUMBER  # or text, or empty
            yield sheet.row_values(i) if is_plain else list(map(value, sheet.row(i)))

    if _ENCRYPTED_XLSX in content:
        raise refusal(WORKBOOK_WITH_PASSWORD)
    try:
        book = xlrd.open_workbook(
            file_contents=content, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise refusal(WORKBOOK_WITH_PASSWORD) from None
        raise
    is_hidden = book._sheet_visibility  # the public attribute would build each sheet
    return [_Sheet(name, not is_hidden[i], partial(rows, i)) for i, name in enumerate(book.sheet_names())]


def _ods_sheets(file: io.BytesIO, allowance: float) -> list[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    def rows(name: str) -> Iterable[Sequence[object]]:
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        Total(allowance, OBJECT_BYTES).add_rows(last_row + 1, last_column + 1)
        return sheet.to_python(skip_empty_area=False)

    _check_ods(file, allowance)
    file.seek(0)
    book = CalamineWorkbook.from_filelike(file)
    return [
        _Sheet(sheet.name, sheet.visible == SheetVisibleEnum.Visible, partial(rows, sheet.name))
        for sheet in book.sheets_metadata
    ]


def _check_ods(file: io.BytesIO, allowance: float) -> None:
    """Measure the sheets before they are built: in ods, a few bytes can repeat a cell millions of times."""
    meter = _OdsMeter(allowance)
    parser = expat.ParserCreate()
    parser.StartElementHandler = meter.start
    parser.CharacterDataHandler = meter.add_text
    with zipfile.ZipFile(file) as archive:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise refusal(ODS_WITH_PASSWORD)
        with archive.open("content.xml") as xml:
            parser.ParseFile(xml)


class _OdsMeter:
    """Counts all sheets, as calamine builds them all: each as the rectangle from A1 to its last value."""

    def __init__(self, allowance: float) -> None:
        self._total = Total(allowance, OBJECT_BYTES)
        self._n_rows = self._n_columns = self._width = self._n_cells = 0
        self._row_repeats = self._cell_repeats = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._n_rows = self._width = self._n_cells = 0
        elif tag == "table:table-row":
            self._row_repeats = abs(int(attributes.get("table:number-rows-repeated", 1)))
            self._n_rows += self._row_repeats
            self._n_columns = 0
        elif tag.endswith("table-cell"):
            self._start_cell(attributes)
        elif tag == "text:s":  # a run of spaces
            self._total.add_bytes(abs(int(attributes.get("text:c", 1))) * self._cell_repeats)

    def add_text(self, text: str) -> None:
        self._total.add_bytes(len(text) * self._cell_repeats)

    def _start_cell(self, attributes: dict[str, str]) -> None:
        repeats = abs(int(attributes.get("table:number-columns-repeated", 1)))
        self._n_columns += repeats
        contents = [
            value for name, value in attributes.items() if name.startswith(("office:", "table:formula"))
        ]
        self._cell_repeats = repeats * self._row_repeats if contents else 0
        if contents:
            self._width = max(self._width, self._n_columns)
            check_size(self._n_rows, self._width)
            self._total.add_cells(self._n_rows * self._width - self._n_cells)
            self._n_cells = self._n_rows * self._width
            self.add_text("".join(contents))


def _choose_sheet(sheets: list[_Sheet], options: ReadOptions, notes: list[str]) -> _Sheet:
    wanted = options.sheet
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
    tables = [sheet for sheet in sheets if sheet.is_visible and _holds_table(sheet, options.allowance)]
    if len(tables) != 1:
        raise InputError(f"the workbook has the sheets {titles}; choose one with --sheet")
    notes.append(f"Read the sheet {quote(tables[0].title)}, the only visible one with a table of numbers.")
    return tables[0]


def _holds_table(sheet: _Sheet, allowance: float) -> bool:
    rows = islice(_records(sheet, allowance), HEAD_ROWS)
    return sum(sum(kind_of(cell) == "number" for cell in cells) >= 2 for _, cells in rows) >= 3


def _records(sheet: _Sheet, allowance: float) -> Iterator[Record]:
    """A workbook stores a text once for all the cells that have it, and nothing for the empty ones."""
    total = Total(allowance)
    for number, row in enumerate(sheet.rows(), start=1):
        cells = [as_text(value) for value in row]
        total.add_rows(1, len(cells) or 1)
        total.add_bytes(sum(map(len, cells)))
        while cells and not cells[-1]:
            cells.pop()
        yield number, cells
