"""A small file that stands for a huge table is refused before the table is built."""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pyreadstat
import pytest
import xlwt
from numpy.testing import assert_array_equal

from skewd import InputError
from skewd.cli._choose import choose_pair
from skewd.cli.main import main
from skewd.tables import limits, statistics_files
from skewd.tables.read import read_table

N_ROWS = 4000
CELL = "a" * 50_000  # 200 MB in all
NUMBER = 'office:value-type="float" office:value="1.5">'
#: Reads each file, and prints its error and the most memory that the process has held by then.
READER = """
import json, sys, pyarrow.parquet, pyreadstat, python_calamine, openpyxl
from skewd.tables import limits, read
limits.LEAST_ALLOWANCE = 2**23
def peak():
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) * 1024 for line in status if line.startswith("VmHWM"))
start = peak()
for path in sys.argv[1:]:
    try:
        said = str(read.read_table(path))
    except ValueError as error:
        said = str(error)
    print(json.dumps([said, peak() - start]))
"""


def repeated(n_rows=N_ROWS):
    return pa.DictionaryArray.from_arrays(np.zeros(n_rows, np.int32), [CELL])


def spelled_out():
    return pa.chunked_array([pa.array([CELL] * 100)] * (N_ROWS // 100))


def views():
    _, view, text = pa.array([CELL], pa.string_view()).buffers()
    return pa.Array.from_buffers(
        pa.string_view(), N_ROWS, [None, pa.py_buffer(bytes(view)[:16] * N_ROWS), text]
    )


def parquet(column, **settings):
    return lambda path: pq.write_table(
        pa.table({"s": column()}), path, compression="zstd", store_schema=False, **settings
    )


def feather(column):
    return lambda path: pyarrow.feather.write_feather(pa.table({"s": column()}), path, compression="zstd")


def ods(n_rows, n_columns, cell, n_sheets=1):
    row = f'<table:table-cell table:number-columns-repeated="{n_columns}" {cell}</table:table-cell>'
    row = f'<table:table-row table:number-rows-repeated="{n_rows}">{row}</table:table-row>'
    sheets = "".join(f'<table:table table:name="{i}">{row}</table:table>' for i in range(n_sheets))

    def write(path):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            archive.writestr("content.xml", f"<office:spreadsheet>{sheets}</office:spreadsheet>")

    return write


def xlsx_of_one_shared_text(path):
    pd.DataFrame({"s": [1]}).to_excel(source := io.BytesIO(), index=False, engine="openpyxl")
    part = "/xl/sharedStrings.xml"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    additions = {
        "</sheetData>": '<row><c t="s"><v>0</v></c></row>' * N_ROWS,
        "</Types>": f'<Override PartName="{part}" ContentType="{kind}"/>',
    }
    with zipfile.ZipFile(source) as book, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in set(book.namelist()) - {part[1:]}:
            text = book.read(name).decode()
            for end, addition in additions.items():
                text = text.replace(end, addition + end)
            archive.writestr(name, text)
        namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
        archive.writestr(part[1:], f'<sst xmlns="{namespace}"><si><t>{CELL}</t></si></sst>')


def xls_of_one_shared_text(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("s")
    for row in range(2 * N_ROWS):
        sheet.write(row, 0, CELL[: len(CELL) // 2])
    book.save(path)


def packed(head, piece, times):
    return lambda path: path.write_bytes(gzip.compress(head) + gzip.compress(piece) * times)


EXPANDING = {
    "Parquet, a dictionary": parquet(repeated),
    "Parquet, plain": parquet(spelled_out, use_dictionary=False),
    "Parquet, shared prefixes": parquet(
        spelled_out, use_dictionary=False, column_encoding="DELTA_BYTE_ARRAY"
    ),
    "Parquet, runs": lambda path: pq.write_table(pa.table(dict.fromkeys("abcde", np.zeros(5_000_000))), path),
    "Feather, a dictionary": feather(repeated),
    "Feather, one batch": feather(lambda: spelled_out().combine_chunks()),
    "Feather, views": feather(views),
    "ods, numbers": ods(100_000, 100, NUMBER),
    "ods, many sheets": ods(10_000, 5, NUMBER, n_sheets=200),
    "ods, text": ods(N_ROWS, 1, f'office:value-type="string"><text:p>{CELL}</text:p>'),
    "ods, spaces": ods(2, 1, 'office:value-type="string"><text:p>a<text:s text:c="100000000"/></text:p>'),
    "xlsx": xlsx_of_one_shared_text,
    "xls": xls_of_one_shared_text,
    "Stata": lambda path: pd.DataFrame({"s": [CELL] * N_ROWS}, dtype=object).to_stata(path, version=118),
    "packed text": packed(b"x,s\n", f"1,{CELL}\n".encode() * 100, N_ROWS // 100),
    "packed JSON": packed(b"[", b"{}," * 100_000, 20),
    "sparse ARFF": lambda path: path.write_text(
        "@relation r\n"
        + "".join(f"@attribute a{j} real\n" for j in range(1000))
        + "@data\n"
        + "{}\n" * 25_000
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory from /proc")
def test_a_table_of_200_mb_in_a_small_file_is_refused_in_a_fraction_of_that(tmp_path):
    for name, write in EXPANDING.items():
        write(tmp_path / name)
    printed = subprocess.check_output([sys.executable, "-c", READER, *EXPANDING], cwd=tmp_path, text=True)
    for name, line in zip(EXPANDING, printed.splitlines(), strict=True):
        said, peak = json.loads(line)
        assert "--large" in said, name
        assert peak < 150e6, name


def test_large_lifts_the_allowance_and_no_other_limit(tmp_path, monkeypatch, capsys):
    x = np.random.default_rng(0).normal(size=100)
    pq.write_table(pa.table({"x": x, "y": x**3, "s": repeated(100)}), tmp_path / "t", compression="zstd")
    monkeypatch.setattr(limits, "LEAST_ALLOWANCE", 2**20)
    command = ["pair", str(tmp_path / "t"), "--method", "igci"]
    assert main(command) == 2
    assert "expands to more than 1 MiB" in capsys.readouterr().err
    assert main([*command, "--large"]) == 0
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**22)
    assert main([*command, "--large"]) == 2


@pytest.mark.parametrize("write", [pyreadstat.write_xport, pyreadstat.write_por])
def test_the_rows_of_a_transport_file_are_counted_before_they_are_read(write, tmp_path, monkeypatch):
    write(pd.DataFrame({"x": [1.5, np.nan] * 500, "day": "1/2/2020"}), tmp_path / "t")
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    assert len(read_table(tmp_path / "t").columns[0].values([])) == 1000
    monkeypatch.setattr(limits, "MAX_ROWS", 950)
    monkeypatch.delattr(statistics_files, "_read")
    with pytest.raises(InputError, match="more than 950 rows"):
        read_table(tmp_path / "t")


@pytest.mark.parametrize("kind", ["dta", "sav", "xport", "por"])
@pytest.mark.parametrize("n_rows", [30, 31])
def test_batches_give_every_row_once(kind, n_rows, tmp_path, monkeypatch):
    x = np.arange(n_rows) / 2
    frame = pd.DataFrame({"X": x, "Y": np.where(x < 5, np.nan, -x), "S": np.where(x < 5, "", "late")})
    getattr(pyreadstat, f"write_{kind}")(frame, tmp_path / "t")
    monkeypatch.setattr(
        statistics_files, "_longest_row", lambda *_: statistics_files._LEAST_BATCH_BYTES // 10
    )
    table = read_table(tmp_path / "t")
    assert_array_equal(choose_pair(table).values, frame[["X", "Y"]])
    assert table.columns[2].labels() == [None] * 10 + ["late"] * (n_rows - 10)
