"""Which columns are taken."""

import pandas as pd
import pytest

from skewd import InputError
from skewd.cli._choose import choose_columns

A, B = [2.5, 0.5, 7.25, 1.5, 4.5], [30, 12, 45, 12, 8]
COUNT, YEARS = [1, 2, 3, 4, 5], [2001, 2002, 2002, 2005, 2009]


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("id", [907, 13, 55, 13, 2]),
        ("StationID", COUNT),
        ("patient_id", [1, 2, "2b", 3, 4]),
        ("No.", COUNT),
        ("#", COUNT),
        ("sample", [3, 1, 2, 5, 4]),
        ("Year", YEARS),
        ("date", [20240105, 20231224, 20240301, 20240302, 20240303]),
        ("when", ["01.02.2024"] * 5),
        ("clock", ["12:30"] * 5),
        ("t", COUNT),
        ("name", ["Ash", "Elm", "7", "Oak", "Yew"]),
        ("label", ["S1", "S2", "S3", "S4", "S5"]),
        ("remarks", [None] * 5),
    ],
)
def test_a_label_beside_two_measurements_is_left_out_with_a_note(pair_of, name, cells):
    pair = pair_of(csv(**{name: cells}, a=A, b=B))
    assert pair.names == ("a", "b")
    assert repr(name) in pair.notes[-1]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("dose", COUNT),
        ("NO", [31, 12, 12, 58, 7]),
        ("index", A),
        ("time", [310, 290, 455, 380, 275]),
        ("year", YEARS[::-2] + YEARS[:2]),
        ("acid", B),
        ("weight", [1.5, "oops", 2.5, 3.5, 0.5]),
        ("lead", [1.5, "low", "low", "low", 0.5]),
    ],
)
def test_what_may_be_a_third_measurement_needs_a_choice(pair_of, name, cells):
    with pytest.raises(InputError, match=rf"3 columns.*'{name}' \(numbers\).*--x and --y"):
        pair_of(csv(**{name: cells}, a=A, b=B))


@pytest.mark.parametrize(("name", "cells"), [("dose", COUNT), ("year", YEARS), ("trial", COUNT)])
def test_a_count_or_year_beside_one_measurement_is_used_with_a_note(pair_of, name, cells):
    pair = pair_of(csv(id=B, **{name: cells}, a=A))
    assert pair.names == (name, "a")
    assert f"'{name}'" in pair.notes[0]


def test_an_identifier_is_used_only_on_request(pair_of):
    with pytest.raises(InputError, match=r"'id' \(identifiers\).*--x and --y"):
        pair_of(csv(id=COUNT, a=A))
    assert pair_of(csv(id=COUNT, a=A), "id", "a").values[:, 0].tolist() == COUNT


@pytest.mark.parametrize("name", ["Température max", "TEMPÉRATURE MAX", " temperature_max ", "2"])
def test_names_are_matched_leniently(pair_of, name):
    content = csv(a=A, **{"Température  max": B}, c=A)
    assert pair_of(content, name, "c").names == ("Température max", "c")


def test_an_exact_name_wins(pair_of):
    assert pair_of(csv(t=A, T=B, **{"1": A}), "T", "1", header_row=1).names == ("T", "1")


def test_one_name_is_enough_beside_one_other_measurement(pair_of):
    assert pair_of(csv(a=A, b=B), y="a").names == ("b", "a")


def test_a_fault_in_a_column_that_is_not_asked_for_does_not_matter(pair_of):
    assert pair_of(csv(a=A, b=B, c=[1, 2, "oops", 4, 5]), "a", "b").notes == ()


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        ("b", "z", "no column 'z'; the columns are 'a .*'city'"),
        ("a", "b", "columns 1, 2; give the position"),
        ("b", "B", "twice"),
        ("b", "city", "holds text.*line 2 has 'Oslo'"),
    ],
)
def test_unusable_choices(pair_of, x, y, message):
    with pytest.raises(InputError, match=message):
        pair_of("a,a,b,city\n1.5,2,3,Oslo\n2.5,1,7,Rome\n", x, y)


def test_a_graph_takes_all_measurements_or_those_named(table_of):
    table = table_of(csv(id=COUNT, a=A, b=B, city=["Oslo"] * 5, dose=COUNT))
    assert choose_columns(table).names == ("a", "b", "dose")
    assert choose_columns(table, ["B", "id"]).names == choose_columns(table, ["b,id"]).names == ("b", "id")


def test_a_stray_word_does_not_remove_a_column_from_a_graph(table_of):
    with pytest.raises(InputError, match=r"'c', 'oops' \(line 4\)"):
        choose_columns(table_of(csv(a=A, b=B, c=[1, 2, "oops", 4, 5])))
