"""Whatever is written is read back or refused, never misread."""

import csv
import io
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from skewd import InputError
from skewd.cli._choose import choose_columns

NAMES = st.lists(
    st.sampled_from(["mass", "Größe", "air speed", "a;b", "p, q", 'the "x"', "CO2 (ppm)", "$"]),
    min_size=3,
    max_size=3,
    unique=True,
)
DELIMITERS = st.sampled_from(",;\t| ")


def tables(cells):
    return st.lists(st.tuples(cells, cells, cells), min_size=4, max_size=12)


def written(rows, delimiter, line_end="\n"):
    text = io.StringIO(newline="")
    csv.writer(text, delimiter=delimiter, lineterminator=line_end).writerows(rows)
    return text.getvalue()


@settings(max_examples=100)
@given(
    names=NAMES,
    rows=tables(st.floats(allow_nan=False, allow_infinity=False)),
    delimiter=DELIMITERS,
    decimal=st.sampled_from(".,"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    title=st.sampled_from([[], [["Results"]], [["Run 7 of 12"], []]]),
)
def test_floats_survive_every_dialect(table_of, names, rows, delimiter, decimal, line_end, encoding, title):
    cells = [[f"{value:.17g}".replace(".", decimal) for value in row] for row in rows]
    content = written([*title, names, *cells], delimiter, line_end).encode(encoding)
    selection = choose_columns(table_of(content))
    assert selection.names == tuple(names)
    assert_array_equal(selection.values, rows)


@settings(max_examples=100)
@given(
    rows=tables(st.integers(-(10**7), 10**7)),
    places=st.integers(0, 3),
    marks=st.sampled_from([",.", ".,", " ,", "'."]),
    delimiter=st.sampled_from(";\t"),
)
def test_grouped_numbers_are_right_with_flags_and_in_proportion_without(
    table_of, rows, places, marks, delimiter
):
    values = np.array(rows) / 10**places
    cells = [[f"{v:,.{places}f}".translate(str.maketrans(",.", marks)) for v in row] for row in values]
    content = written([list("abc"), *cells], delimiter)
    assert_array_equal(choose_columns(table_of(content, thousands=marks[0], decimal=marks[1])).values, values)
    with suppress(InputError):
        for found, true in zip(choose_columns(table_of(content)).values.T, values.T, strict=True):
            assert any(np.allclose(found, true * factor, rtol=1e-12, atol=0) for factor in (1, 1e-3, 1e3))


@settings(max_examples=60)
@given(rows=tables(st.integers(2, 99)), delimiter=DELIMITERS, data=st.data())
def test_a_stray_word_is_always_named_with_its_line(table_of, rows, delimiter, data):
    cells = [[f"{value}.5" for value in row] for row in rows]
    i, j = data.draw(st.integers(0, len(rows) - 1)), data.draw(st.integers(0, 2))
    cells[i][j] = "oops"
    with pytest.raises(InputError, match=rf"'{'abc'[j]}', 'oops' \(line {i + 2}\)"):
        choose_columns(table_of(written([list("abc"), *cells], delimiter)))


@settings(max_examples=300)
@given(
    pieces=st.lists(
        st.sampled_from([*'12,,;\t "\n\n\n.-e#a%($\0é', "NA", "1.5", "1,234", "3,4\n"]), max_size=40
    ),
    flags=st.sampled_from([{}, {"header_row": 0}, {"header_row": 2}, {"decimal": ","}, {"delimiter": " "}]),
)
def test_nonsense_gives_a_table_or_an_input_error(table_of, pieces, flags):
    with suppress(InputError):
        selection = choose_columns(table_of("".join(pieces), **flags))
        assert selection.values.shape[1] == len(set(selection.names)) >= 2
