"""Workbooks and Parquet files."""

import datetime
import io
from decimal import Decimal

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from skewd import InputError

ROWS = [(1.234, 987), (5.678, -12), (250.0, 4), (1e-30, 31), (-0.125, 2000)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("flags", [{}, {"decimal": ","}, {"thousands": "."}])
def test_true_numbers_do_not_depend_on_the_decimal_mark(pair_of, flags):
    pair = pair_of(workbook(data=[("a", "b"), *ROWS]), **flags)
    assert (pair.names, pair.notes) == (("a", "b"), ())
    assert_array_equal(pair.values, ROWS)


def test_a_sheet_laid_out_for_people(pair_of):
    body = [(None, datetime.date(2024, 5, i + 1), *row, i > 2) for i, row in enumerate(ROWS)]
    rows = [("Survey",), (), (None, "day", "a", "b", "checked"), *body, (), (None, "Total", 256.8, 3010)]
    pair = pair_of(workbook(data=rows))
    assert pair.names == ("a", "b")
    assert_array_equal(pair.values, ROWS)
    assert all(
        word in " ".join(pair.notes) for word in ("Survey", "row 10", "'day' (dates", "'checked' (text)")
    )


def test_numbers_stored_as_text_and_error_cells(pair_of):
    pair = pair_of(workbook(data=[("a", "b"), *ROWS, ("2,5", "#N/A"), (3.5, None)]))
    assert_array_equal(pair.values, [*ROWS, (2.5, np.nan), (3.5, np.nan)])


def test_a_number_that_the_spreadsheet_turned_into_a_date_is_named(pair_of):
    with pytest.raises(InputError, match=r"2024-05-01.*\(row 3\)"):
        pair_of(workbook(data=[("a", "b"), ROWS[0], (datetime.date(2024, 5, 1), 3), *ROWS]))


def test_the_only_sheet_with_a_table_is_taken(pair_of):
    pair = pair_of(workbook(about=[("Made in", 2024)], empty=[], data=[("a", "b"), *ROWS]))
    assert_array_equal(pair.values, ROWS)
    assert "'data'" in pair.notes[0]


def test_two_tables_need_a_choice(pair_of):
    content = workbook(Spring=[("a", "b"), *ROWS], Autumn=[("c", "d"), *ROWS])
    with pytest.raises(InputError, match=r"'Spring', 'Autumn'.*--sheet"):
        pair_of(content)
    with pytest.raises(InputError, match="no sheet 'Winter'"):
        pair_of(content, sheet="Winter")
    assert pair_of(content, sheet="autumn").names == pair_of(content, sheet="2").names == ("c", "d")


@pytest.mark.parametrize(
    "cells",
    [
        pd.array([3, None, 1], "Int64"),
        np.array([3, np.nan, 1], np.float32),
        [Decimal("3.0"), None, Decimal(1)],
        ["3,0", None, "1"],
        pd.Categorical(["3", "NA", "1"]),
    ],
)
def test_parquet(pair_of, cells):
    frame = pd.DataFrame({"a": cells, "b": [0.1, 0.7, 0.3], "tags": [[1], [2], []]}, index=[7, 2, 5])
    pair = pair_of(frame.assign(when=pd.Timestamp("2024-05-01"), ok=True).to_parquet())
    assert pair.names == ("a", "b")
    assert_array_equal(pair.values, [(3, 0.1), (np.nan, 0.7), (1, 0.3)])


@pytest.mark.parametrize(
    "content", [workbook(data=ROWS), pd.DataFrame(ROWS).to_parquet()], ids=["xlsx", "parquet"]
)
def test_a_truncated_file(pair_of, content):
    with pytest.raises(InputError, match="damaged"):
        pair_of(content[:-40])
