"""One table in every format."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlwt
from numpy.testing import assert_array_equal

from skewd import InputError
from skewd.cli._choose import choose_pair
from skewd.tables import archives, limits, options
from skewd.tables.read import read_table

FRAME = pd.DataFrame(
    {
        "rain": [1.234, 5.678, np.nan, 250, -0.125],
        "site": ["Oslo", None, "Rome", "?", "Oslo"],
        "flow": range(3, 8),
    }
)
CSV = FRAME.to_csv(index=False).encode()
ARFF = "% a remark\n@RELATION r\n@attribute rain\treal\n@attribute site string\n@attribute 'flow' integer\n@data\n"


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for i, row in enumerate([FRAME.columns, *FRAME.to_numpy()]):
        for j, value in enumerate(row):
            sheet.write(i, j, None if pd.isna(value) else value)
    book.save(path)


WRITERS = {
    "gzip": lambda path: path.write_bytes(gzip.compress(CSV)),
    "bzip2": lambda path: path.write_bytes(bz2.compress(CSV)),
    "xz": lambda path: path.write_bytes(lzma.compress(CSV)),
    "zip": lambda path: path.write_bytes(zipped(README=b"About", table=CSV)),
    "xlsx": lambda path: FRAME.to_excel(path, index=False),
    "xls": write_xls,
    "ods": lambda path: FRAME.to_excel(path, index=False),
    "parquet": lambda path: FRAME.to_parquet(path),
    "packed parquet": lambda path: path.write_bytes(gzip.compress(FRAME.to_parquet())),
    "feather": lambda path: FRAME.to_feather(path),
    "Stata 114": lambda path: FRAME.fillna({"site": ""}).to_stata(path, write_index=False, version=114),
    "Stata": lambda path: pyreadstat.write_dta(FRAME, path),
    "SPSS": lambda path: pyreadstat.write_sav(FRAME, path),
    "SAS transport": lambda path: pyreadstat.write_xport(FRAME, path),
    "ARFF": lambda path: path.write_text(ARFF + FRAME.to_csv(index=False, header=False, na_rep="?")),
    "JSON": lambda path: FRAME.to_json(path, orient="records", indent=2),
    "JSON with a schema": lambda path: FRAME.to_json(path, orient="table", index=False),
    "JSON Lines": lambda path: FRAME.to_json(path, orient="records", lines=True),
}


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_gives_the_same_table_on_standard_input(name, tmp_path, monkeypatch):
    WRITERS[name](path := tmp_path / f"table.{name}")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    table = read_table("-")
    assert choose_pair(table).names == ("rain", "flow")
    assert_array_equal(choose_pair(table).values, FRAME[["rain", "flow"]])
    assert table.columns[1].labels() == ["Oslo", None, "Rome", None, "Oslo"]
    assert read_table(path, options.ReadOptions(missing=("Rome",))).columns[1].labels()[2] is None


@pytest.mark.parametrize("name", WRITERS)
def test_every_format_keeps_the_limits_and_reports_damage(name, tmp_path, monkeypatch, table_of):
    WRITERS[name](path := tmp_path / f"table.{name}")
    with pytest.raises(InputError, match=r"damaged|not valid"):
        table_of(path.read_bytes()[:40])
    monkeypatch.setattr(limits, "MAX_CELLS", 10)
    with pytest.raises(InputError, match="limit"):
        read_table(path)


def test_declared_missing_values_are_missing_and_labelled_values_stay_numbers(tmp_path):
    labels = {"flow": {3: "low", 4: "high"}}
    pyreadstat.write_sav(FRAME, tmp_path / "a", missing_ranges={"flow": [7]}, variable_value_labels=labels)
    tagged = FRAME.assign(flow=[3.0, 4.0, 5.0, 6.0, "a"])
    pyreadstat.write_dta(
        tagged, tmp_path / "b", missing_user_values={"flow": ["a"]}, variable_value_labels=labels
    )
    for name in "ab":
        assert_array_equal(choose_pair(read_table(tmp_path / name)).values[:, 1], [3, 4, 5, 6, np.nan])


def test_declared_categories_are_text(table_of, tmp_path):
    nominal = "@relation r\n@attribute c {1,none}\n@attribute d date yyyy\n@data\n1,2001\nnone,2002\n?,2003\n"
    assert table_of(nominal).columns[0].labels() == ["1", "none", None]
    pd.DataFrame({"c": pd.Categorical([1, 2, None])}).to_feather(tmp_path / "f")
    assert read_table(tmp_path / "f").columns[0].labels() == ["1", "2", None]


def test_an_archive_of_two_tables_names_them(table_of):
    with pytest.raises(InputError, match="'a', 'b', not one table"):
        table_of(zipped(a=CSV, b=CSV))


def test_a_small_archive_that_unpacks_past_the_limit_is_refused_without_being_kept(table_of, monkeypatch):
    monkeypatch.setattr(archives, "_TRUSTED_BYTES", 100)
    assert len(choose_pair(table_of(gzip.compress(CSV + b"1.5,a,2\n" * 10_000))).values) == 10_005
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2**27)
    content = gzip.compress((b"1," + b"2" * 1021 + b"\n") * 2**10) * 200
    tracemalloc.start()
    with pytest.raises(InputError, match="limit"):
        table_of(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**25


def test_a_plain_csv_loads_no_library_of_another_format(tmp_path):
    (tmp_path / "t").write_bytes(CSV)
    code = "import sys, skewd.tables.read as r; r.read_table(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code, tmp_path / "t"], text=True).split()
    assert "skewd.tables.delimited" in loaded
    assert not {"narwhals", "openpyxl", "pyarrow.parquet", "pyreadstat", "python_calamine"} & set(loaded)


def test_xls_cells_keep_their_meaning(tmp_path):
    book = xlwt.Workbook()
    book.add_sheet("hidden").visibility = 1
    sheet = book.add_sheet("data")
    as_date = xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for i, row in enumerate([("day", "ill", "x", "y"), *((45352 + k, k == 1, k / 2, k) for k in range(4))]):
        for j, value in enumerate(row):
            sheet.write(i, j, value, *([as_date] if j == 0 else []))
    book.save(tmp_path / "t")
    day, ill, x, _ = read_table(tmp_path / "t").columns
    assert "has '2024-03-01'" in str(day.fault)
    assert (ill.labels()[:2], x.values([])[1]) == (["False", "True"], 0.5)
