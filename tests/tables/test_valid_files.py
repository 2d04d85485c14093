"""A valid file is read, or else named with the way to convert it. It is never called damaged."""

import gzip
import io
import json
import pickle
import re
import shlex
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest
import scipy.io
from numpy.testing import assert_array_equal

from skewd import InputError
from skewd.cli._choose import choose_pair
from skewd.prepare.labels import is_date
from skewd.tables.read import read_table

ROWS = np.array([[1.5, -2], [0.25, 4], [3, 8.5], [7, 0.5]])
FRAME = pd.DataFrame(ROWS, columns=["x", "y"])
CSV = FRAME.to_csv(index=False)


def written(write, *arguments, **settings):
    write(file := io.BytesIO(), *arguments, **settings)
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def names_of(table):
    return [column.name for column in table.columns]


def test_the_text_of_a_stata_file_follows_the_encoding_flag(table_of):
    content = written(FRAME.assign(ort="K_ln").to_stata, write_index=False, version=114)
    content = content.replace(b"K_ln", "Kürn".encode("cp437"))
    assert table_of(content, encoding="cp437").columns[2].labels() == ["Kürn"] * 4
    guessed = table_of(content)
    assert_array_equal(choose_pair(guessed).values, ROWS)
    assert "--encoding" in guessed.notes[0]
    with pytest.raises(InputError, match="'klingon' is unknown"):
        table_of(content, encoding="klingon")


@pytest.mark.parametrize("days", [3e6, -1e6, 1e300])
def test_a_date_out_of_range_spoils_only_its_column(table_of, days):
    frame = FRAME.assign(
        bad=pd.Timestamp("1960-01-01") + pd.Timedelta(days=12345), good=pd.Timestamp("2024-05-01")
    )
    content = written(frame.to_stata, write_index=False, convert_dates={"bad": "td", "good": "td"})
    table = table_of(content.replace(np.float64(12345).tobytes(), np.float64(days).tobytes(), 1))
    assert_array_equal(choose_pair(table).values, ROWS)
    assert table.notes == ("Column 'bad' was not read: it has a date outside the years 1 to 9999.",)
    assert is_date(table.columns[3].example)


def test_long_strings_of_stata_are_utf_8_or_else_spoil_only_their_column(table_of):
    def stata(text, version):
        return written(FRAME.assign(s=text).to_stata, write_index=False, version=version, convert_strl=["s"])

    assert table_of(stata("東京", 118), encoding="utf-8").columns[2].labels() == ["東京"] * 4
    table = table_of(stata("K_ln", 117).replace(b"K_ln", "Köln".encode("cp1252")))
    assert_array_equal(choose_pair(table).values, ROWS)
    assert table.notes == ("Column 's' was not read: its long strings are not UTF-8.",)


def test_a_code_matches_in_the_precision_of_its_column(pair_of):
    frame = pd.DataFrame({"x": np.float32([1.5, -99.9, 2.5]), "y": [-99.9, 1.0, 0.5]})
    pair = pair_of(written(frame.to_stata, write_index=False), missing=("-99.9",))
    assert_array_equal(pair.values, [[1.5, np.nan], [np.nan, 1], [2.5, 0.5]])


@pytest.mark.parametrize(
    "rest",
    [
        "@attribute c {a,'b c'} % a remark\n@data % more\n1.5,a % why\n%\n?,'b c'\n0,a\n",
        "@attribute c{a,'b c'}\n@data\n1.5\ta\n?\t'b c'\n0 , a\n",
        '@ATTRIBUTE\t"c"\t{ a , "b c" }\r\n@DATA\r\n1.5 a\r\n,"b c"\r\n0,a,{2}\r\n',
        "@attribute c {a,'b c'}\n@data\n{0 1.5}\n{0 ?, 1 'b c'}, {0.5}\n{}\n",
    ],
    ids=["comments", "tabs", "blanks and weights", "sparse"],
)
def test_arff_is_read_as_weka_reads_it(table_of, rest):
    table = table_of("@relation 'a b'\n@attribute 'x %' numeric [0, 2] % the cause\n" + rest)
    assert names_of(table) == ["x %", "c"]
    assert_array_equal(table.columns[0].values([]), [1.5, np.nan, 0])
    assert table.columns[1].labels() == ["a", "b c", "a"]


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("1,c", "'c' is not declared"),
        ("one,a", "'one' is no number"),
        ("1,a,2", "3 values"),
        ("{2 1}", "sparse"),
    ],
)
def test_a_fault_in_arff_is_named_with_its_line(table_of, row, problem):
    with pytest.raises(InputError, match=f"line 6: .*{problem}"):
        table_of(f"@relation r\n@attribute x real\n@attribute c {{a,b}}\n@data\n1,a\n{row}\n")


@pytest.mark.parametrize(
    "path", ["./data.csv", "../data.csv", "licenses/sold.csv", "readme_scores.csv", "a\\b.csv"]
)
def test_the_table_of_an_archive_is_told_from_what_comes_with_it(pair_of, path):
    others = [
        "./README.md",
        "LICENSE-MIT",
        "Licence.txt",
        "__MACOSX/._data.csv",
        "a\\.DS_Store",
        ".git/config",
    ]
    assert_array_equal(pair_of(zipped({path: CSV} | dict.fromkeys(others, "text"))).values, ROWS)


def test_a_table_named_like_a_licence_is_a_table(table_of):
    with pytest.raises(InputError, match=r"'licenses_sold\.csv', 'codes\.csv', not one table"):
        table_of(zipped({"licenses_sold.csv": CSV, "codes.csv": CSV}))


def test_an_unknown_way_of_packing_is_not_called_damage(table_of):
    content = bytearray(zipped({"t.csv": CSV}))
    content[content.index(b"PK\x01\x02") + 10] = 9  # Deflate64, which Windows uses for large files
    with pytest.raises(InputError, match="uses what SkewD cannot read"):
        table_of(bytes(content))


@pytest.mark.parametrize("layout", ["columns", "index", "split", "values", "lists"])
def test_every_layout_of_json_that_pandas_writes(pair_of, layout):
    pair = pair_of(json.dumps(FRAME.to_dict("list")) if layout == "lists" else FRAME.to_json(orient=layout))
    assert pair.names == (("column 1", "column 2") if layout == "values" else ("x", "y"))
    assert_array_equal(pair.values, ROWS)


def test_json_with_more_columns_than_rows_is_not_turned_round(table_of):
    assert names_of(table_of(pd.DataFrame(ROWS.T, columns=list("abcd")).to_json())) == list("abcd")


def test_half_an_emoji_in_json_is_replaced(table_of):
    table = table_of(r'[{"x": 1, "s\ud83d": "cut \ud83d"}, {"x": 2, "s\ud83d": "\ud83d\ude00"}]')
    assert names_of(table) == ["x", "s\ufffd"]
    assert table.columns[1].labels() == ["cut \ufffd", "😀"]


@pytest.mark.parametrize("write", [pyarrow.feather.write_feather, pq.write_table])
def test_a_repeated_name_is_treated_as_in_csv(table_of, tmp_path, write):
    write(pa.table([[[1]] * 4, *ROWS.T], names=["v", "v", "v"]), tmp_path / "t")
    pair = choose_pair(read_table(tmp_path / "t"))
    assert pair.names == ("v (column 2)", "v (column 3)")
    assert_array_equal(pair.values, ROWS)


@pytest.mark.parametrize(
    ("method", "compression"),
    [("write_ipc", "uncompressed"), ("write_ipc", "lz4"), ("write_parquet", "zstd")],
)
def test_what_polars_writes(table_of, method, compression):
    frame = pl.DataFrame({"both": [{"a": 1, "b": "c"}] * 4, "x": ROWS[:, 0], "y": ROWS[:, 1]})
    labels = ["a text of more than twelve bytes", None, "b", "b"]
    frame = frame.with_columns(s=pl.Series(labels), c=pl.Series(labels, dtype=pl.Categorical))
    table = table_of(written(getattr(frame, method), compression=compression))
    assert_array_equal(choose_pair(table).values, ROWS)
    assert table.columns[3].labels() == table.columns[4].labels() == labels


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_parquet_text_in_every_encoding_is_no_declared_category(tmp_path, encoding):
    table = pa.table({"x": ROWS[:, 0].astype(str), "y": ROWS[:, 1]})
    pq.write_table(
        table, tmp_path / "t", use_dictionary=False, column_encoding={"x": encoding}, row_group_size=3
    )
    pair = choose_pair(read_table(tmp_path / "t"))
    assert pair.notes == ()
    assert_array_equal(pair.values, ROWS)


@pytest.mark.parametrize("array", [ROWS, ROWS.astype(">f4"), ROWS.astype("f2"), np.asfortranarray(ROWS)])
def test_the_columns_of_an_array_go_by_position(pair_of, array):
    for content in (written(np.save, array), written(np.savez_compressed, array)):
        pair = pair_of(content, "2", "1")
        assert pair.names == ("column 2", "column 1")
        assert_array_equal(pair.values, ROWS[:, ::-1])


def test_the_fields_of_an_array_name_its_columns(table_of):
    kinds = [("x", "f8"), ("n", "i2"), ("s", "U3"), ("raw", "S3"), ("block", "f8", 2)]
    table = table_of(written(np.save, np.array([(1.5, 7, "ä", b"b", (1, 2))] * 2, kinds)))
    assert choose_pair(table).values.tolist() == [[1.5, 7]] * 2
    assert [column.labels()[0] for column in table.columns[2:]] == ["ä", "b", "<array>"]


@pytest.mark.parametrize(
    ("array", "message"),
    [(ROWS.astype(object), "pickled objects"), (np.ones((2, 2, 2)), r"shape \(2, 2, 2\)")],
)
def test_an_array_that_is_no_table_of_plain_values(table_of, array, message):
    with pytest.raises(InputError, match=message):
        table_of(written(np.save, array))


@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("north,north,south\nrain,flow,rain", ["north rain", "north flow", "south rain"]),
        ("north,north,south\nrain,flow,snow", ["north rain", "north flow", "south snow"]),
        ("north,,south\nrain,flow,rain", ["north rain", "north flow", "south rain"]),
        ("rain,flow,snow\nmm,m3/s,mm", ["rain", "flow", "snow"]),
    ],
)
def test_two_header_rows_are_joined_where_neither_names_the_columns(table_of, top, names):
    table = table_of(f"{top}\n1.5,2.5,3.5\n4.5,5.5,6.5\n")
    assert names_of(table) == names
    assert table.columns[2].values([]).tolist() == [3.5, 6.5]


def with_password_flag(content):
    flags = content.index(b"PK\x01\x02") + 8
    return content[:flags] + b"\x01" + content[flags + 1 :]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"X\n\0\0\0\3\0\4\4\1\0\3\5\0"), "rds file.*readRDS"),
        (b"A\n3\n263169\n197888\n5\nUTF-8\n", "rds file.*readRDS"),
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), r"RData file.*load\("),
        (b"MATLAB 7.3 MAT-file, Platform: GLNXA64", "MATLAB 7.3.*h5py"),
        (b"\x89HDF\r\n\x1a\n\0\0", "HDF5.*read_hdf.*h5py"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password.*msoffcrypto"),
        (
            zipped({"META-INF/manifest.xml": "<manifest:encryption-data/>", "content.xml": "\1"}),
            "ods.*password",
        ),
        (with_password_flag(zipped({"t.csv": CSV})), "password.*7z x"),
        (b"\x1c\0\0\0\0\0\0\0ENCRYPTEDSAV", "password.*pspp-convert"),
        (b"PARE\0\0PARE", "encrypted Parquet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named_with_its_remedy(table_of, content, message):
    with pytest.raises(InputError, match=message):
        table_of(content)


def write_database(path):
    with closing(sqlite3.connect(path)) as database:
        FRAME.to_sql("NAME", database, index=False)


@pytest.mark.parametrize(
    "write",
    [
        write_database,
        lambda path: scipy.io.savemat(path, {"NAME": ROWS}, appendmat=False),
        lambda path: path.write_bytes(pickle.dumps(FRAME)),
    ],
    ids=["SQLite", "mat", "pickle"],
)
def test_the_line_that_is_advised_converts_the_file(tmp_path, write):
    write(tmp_path / "FILE")
    with pytest.raises(InputError) as refusal:
        read_table(tmp_path / "FILE")
    _, *arguments = shlex.split(re.search("python -c .*", str(refusal.value))[0])
    subprocess.run([sys.executable, *arguments], cwd=tmp_path, check=True)
    assert_array_equal(choose_pair(read_table(next(tmp_path.glob("table.*")))).values, ROWS)
