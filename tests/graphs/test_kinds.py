"""Columns as people have them, and the user's last word on what each is."""

import json
import pickle

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skewd import Edge, InputError, discover_graph, infer_direction
from skewd.cli.main import main
from skewd.pairs.rules import PaperModel
from skewd.prepare.kinds import take_column

N = 300
rng = np.random.default_rng(0)
LEVEL = rng.integers(3, size=N)
X = rng.gamma(2, size=N)
Y = LEVEL + 0.4 * rng.normal(size=N)
NOISE = rng.normal(size=N)


def labelled(*labels):
    return np.array(labels, object)[LEVEL]


@pytest.fixture
def answer(tmp_path, capsys):
    """Run a command on a file of some columns."""

    def run(command, columns, write=lambda table, path: table.to_csv(path, index=False)):
        write(pd.DataFrame(columns), tmp_path / "table")
        name, *flags = command.split()
        assert main([name, str(tmp_path / "table"), "--json", *flags]) == 0
        found = json.loads(capsys.readouterr().out)
        found["said"] = " ".join(found["warnings"] + found["notes"])
        found["links"] = {
            frozenset((e["cause"], e["effect"])): e["influence"] for e in found.get("edges", [])
        }
        return found

    return run


@pytest.mark.parametrize(
    ("labels", "taken"),
    [
        (("1st", "2nd", "3rd"), "ordered:1st,2nd,3rd"),
        (("9. Poor", "10. Fair", "11. Good"), "ordered:9. Poor,10. Fair,11. Good"),
        (("1", "2", "2+"), "ordered:1,2,2+"),
        (("<5", "5-9", ">9"), "ordered:<5,5-9,>9"),
        (("placebo", "10mg", "20mg"), "category"),
        (("3 days", "2 weeks", "1 month"), "category"),
        (("None", "Mild", "Severe"), "category"),
        (("NA", "EU", "AS"), "category"),
        (("1 May 2020", "9 May 2020", "2 June 2020"), "category"),
    ],
)
def test_few_labels_are_levels_whatever_they_look_like(answer, labels, taken):
    graph = answer("graph", {"g": labelled(*labels), "y": Y})
    assert graph["types"] == {"g": taken, "y": "number"}
    assert list(graph["links"].values()) == ["shifts" if taken == "category" else "raises"]
    pair = answer("pair --x g --y y", {"g": labelled(*labels), "y": Y})
    assert (pair["types"], pair["n"]) == (graph["types"], N)
    assert discover_graph(pd.DataFrame({"g": labelled(*labels), "y": Y})).types == graph["types"]


@pytest.mark.parametrize(
    ("labels", "flags"),
    [(("NA", "male", "female"), ""), (("None", "yes", "no"), ""), (("NA", "EU", "AS"), "--missing NA")],
)
def test_a_marker_that_is_unlike_the_labels_or_was_named_is_missing(answer, labels, flags):
    assert answer(f"pair --x g --y y {flags}", {"g": labelled(*labels), "y": Y})["n"] == np.count_nonzero(
        LEVEL
    )


def test_words_that_differ_only_in_case_are_one_level_but_short_codes_are_not():
    column = take_column(pd.Series(labelled("Male", "male ", "female")), "sex")
    assert (len(column.levels), len(column.warnings)) == (2, 1)
    assert len(take_column(pd.Series(labelled("Café", "Cafe\u0301", "Ｃａｆé.")), "place").levels) == 1
    assert take_column(pd.Series(labelled("AA", "Aa", "aa")), "gene").levels == ("AA", "Aa", "aa")


@given(st.permutations(["low", "mid", "high"]))
def test_a_declared_order_numbers_the_levels_and_can_be_declared_again(order):
    cells = pd.Series(labelled("low", "MID", "high"))
    column = take_column(cells, "g", order)
    assert [order[int(place)] for place in column.values] == list(cells.str.lower())
    assert np.array_equal(take_column(cells, "g", column.type).values, column.values)


def test_the_user_has_the_last_word(answer):
    columns = {"g": labelled("None", "some", "much"), "y": Y, "k": LEVEL % 2, "id": np.arange(N), "x": X}
    graph = answer("graph --types g=ordered:much,some,None k=ignore ID=number 5=number", columns)
    assert (graph["types"]["id"], graph["links"][frozenset("gy")]) == ("number", "lowers")
    assert "k" not in graph["names"]
    found = discover_graph(pd.DataFrame({"g": LEVEL, "y": Y, "x": X}), types={"g": "category", 2: "ignore"})
    assert ([edge.influence for edge in found.edges], found.left_out) == (["shifts"], ("x",))
    assert isinstance(found.edges[0], Edge)
    assert "Taken as categories: g." in str(found)
    pair = answer("pair --types g=category x=ignore", {"g": LEVEL, "x": X, "y": Y})
    assert pair["types"] == {"g": "category", "y": "number"}
    assert infer_direction(X, Y, given={"g": LEVEL}, types={"g": "ignore"}).given == ()


@pytest.mark.parametrize(
    ("types", "message"),
    [
        ({"g": "number"}, "declared to be numbers, but holds '[abc]'"),
        ({"g": "ordered:a,b"}, "order of 'g' lacks 'c'"),
        ({"g": ["a", "b", "c", "a"]}, "each named once"),
        ({"g": "factor"}, "must be number, category, ordered:a,b,c or ignore"),
        ({"h": "number"}, "types names 'h', which is none of the columns"),
        (["g"], "types must map columns"),
    ],
)
def test_a_type_that_cannot_hold_is_refused(types, message):
    table = pd.DataFrame({"g": labelled("a", "b", "c"), "y": Y})
    for ask in (
        lambda: discover_graph(table, types=types),
        lambda: infer_direction(table.g, table.y, types=types),
    ):
        with pytest.raises(InputError, match=message):
            ask()


def test_the_types_that_a_file_declares_are_kept(answer):
    def spss(table, path):
        pyreadstat.write_sav(table, path, variable_measure={"g": "nominal", "y": "scale"})

    assert answer("graph", {"g": LEVEL + 1.0, "y": Y}, spss)["types"]["g"] == "category"
    ordered = pd.Categorical(labelled("lo", "mid", "hi"), ["lo", "mid", "hi"], ordered=True)
    for write in (pd.DataFrame.to_parquet, pd.DataFrame.to_feather):
        assert answer("graph", {"g": ordered, "y": Y}, write)["types"]["g"] == "ordered:lo,mid,hi"


@pytest.mark.parametrize(
    ("prefix", "drop_first", "name"), [("reg", False, "reg"), ("reg", True, "reg"), (None, False, "a/b/c")]
)
def test_indicators_are_one_category(prefix, drop_first, name):
    indicators = pd.get_dummies(labelled("a", "b", "c"), prefix, drop_first=drop_first)
    table = indicators.assign(y=Y, coin=NOISE > 0)
    found = discover_graph(table, tiers=[indicators.columns[-1], "y"])
    assert (found.to_edge_list(), found.edges[0].oriented_by) == ([(name, "y")], "given")
    assert (found.adjacency.shape[0], found.left_out) == (table.shape[1], tuple(indicators.columns[1:]))


@pytest.mark.parametrize(
    "columns",
    [
        {"rain": X.cumsum().round(2), "meter": np.abs(NOISE).cumsum().round(2)},
        {"card": np.where(NOISE > 0, X, 0), "cash": np.where(NOISE > 0, 0, X)},
        {"lines_of_code": (1000 * X).round(), "days_to_date": 9 * Y},
        {"person": np.arange(N) // 5, "age": (40 + 9 * NOISE[:60]).round(1).repeat(5)},
        {"plot": np.arange(N) % 10 + 1, "depth": np.tile(X[:10].round(2), N // 10)},
        {"year": np.sort(LEVEL) + 2001, "region_code": rng.integers(5, size=N)},
    ],
    ids=lambda columns: "-".join(columns),
)
def test_no_column_is_left_out_without_firm_evidence(answer, columns):
    graph = answer("graph", columns | {"z": rng.normal(size=N)})
    assert (graph["names"], graph["left_out"]) == ([*columns, "z"], [])


def test_a_rounded_function_is_a_copy_in_sorted_rows_too():
    x = np.sort(X).round(3)
    assert discover_graph(pd.DataFrame({"x": x, "root": np.sqrt(x + 1).round(2), "y": Y})).left_out == (
        "root",
    )
    assert "exact" not in str(infer_direction(np.where(NOISE > 0, X, 0), np.where(NOISE > 0, 0, X)))


def test_tiers_tell_which_column_was_computed_and_exports_omit_it():
    school, age = rng.integers(8, 20, N), rng.integers(30, 65, N)
    table = pd.DataFrame({"school": school, "experience": age - school - 6, "age": age, "pay": Y})
    found = discover_graph(table, tiers=["age", "school", "experience", "pay"])
    assert (found.left_out, found.types["experience"]) == (("experience",), "ignore")
    assert "experience" not in found.to_dot() + found.to_dagitty()
    assert found.to_networkx().nodes["experience"] == {"left_out": True}


def test_a_row_counter_gets_one_message(answer):
    assert answer("graph", {"Rank": np.arange(1, N + 1), "x": X, "y": Y})["said"].count("'Rank'") == 1


@pytest.mark.parametrize("spelling", ["%d %b %Y", "%B %d, %Y", "%d-%b-%y", "%a, %d %b %Y %H:%M"])
def test_dates_with_names_of_months_are_dates(answer, spelling):
    days = pd.date_range("2024-03-01", periods=10).strftime(spelling).to_numpy()
    assert (
        "'when' (dates or times)" in answer("graph", {"when": np.tile(days, N // 10), "x": X, "y": Y})["said"]
    )


def test_durations_are_seconds(answer):
    seconds = (600 * X).round()
    spelled = [str(pd.Timedelta(seconds=value).to_pytimedelta()) for value in seconds]
    expected = infer_direction(seconds, Y).score
    assert answer("pair --x t --y y", {"t": spelled, "y": Y})["score"] == expected
    assert infer_direction(pd.to_timedelta(seconds, "s"), Y).score == expected


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"variable": labelled("a", "b", "c"), "value": Y}, "long form.*pivot"),
        ({"sample_weight": X, "y": Y}, "survey weights, which are not supported"),
        ({"rain": X.cumsum(), "meter": np.abs(NOISE).cumsum()}, "running totals"),
    ],
)
def test_a_design_that_the_methods_do_not_know_is_named(columns, warning):
    assert pd.Series(discover_graph(pd.DataFrame(columns)).warnings).str.contains(warning).any()
    plain = discover_graph(pd.DataFrame({"weight": X, "name": labelled("a", "b", "c"), "y": Y}))
    assert not pd.Series(plain.warnings, dtype=str).str.contains(warning).any()


def test_a_wrong_option_is_refused_and_an_idle_one_named():
    table = np.column_stack([X, Y])
    with pytest.raises(InputError, match="Unknown solver 'bogus'"):
        discover_graph(table, solver="bogus", orientations="strict")
    with pytest.warns(UserWarning, match="orientations has no effect on the score-based search"):
        assert "orientations has no effect" in discover_graph(table, orientations="strict").warnings[0]
    with pytest.warns(UserWarning, match="alpha has no effect when a cpdag is given"):
        discover_graph(table, cpdag=[[0, 1], [1, 0]], alpha=0.2)


def test_the_papers_model_is_fitted_beside_auto_only_when_asked_for(monkeypatch):
    fitted, fit = [], PaperModel.fit
    monkeypatch.setattr(PaperModel, "fit", lambda *arguments: fitted.append(1) or fit(*arguments))
    result = infer_direction(X, np.sqrt(X) + 0.1 * NOISE)
    str(result), repr(result), result._repr_html_()
    copy = pickle.loads(pickle.dumps(result))
    assert fitted == []
    assert (list(result.evidence), list(result.models)) == (["auto", "ll", "it", "kde"], ["x->y", "y->x"])
    assert fitted == [1]
    assert copy.evidence["ll"] == infer_direction(result.x, result.y, "ll").score
