"""Groups, time, lags, and rows that depend on each other without the user saying so."""

import contextlib
import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from skewd import InputError, discover_graph, infer_direction
from skewd.prepare.columns import table_with_layout
from skewd.prepare.nodes import for_search
from skewd.stats.background import Background
from skewd.stats.seasons import find_periods


def autoregression(rng, n, persistence):
    series = lfilter([1], [1, -persistence], rng.normal(size=n + 100))[100:]
    return (series - series.mean()) / series.std()


def arcs(graph):
    return {(edge.cause, edge.effect, edge.lag) for edge in graph.edges if edge.cause != edge.effect}


def panel(rng, groups, size):
    """A trait of each person drives every column, and x causes y."""
    person = np.repeat(np.arange(groups), size)
    trait = rng.normal(size=groups)[person]
    a, b, x, noise = rng.normal(size=(4, person.size))
    x = x + trait
    columns = {"person": person, "a": a + trait, "b": b + trait**2, "x": x, "y": x**2 - trait + 0.5 * noise}
    return pd.DataFrame(columns).sample(frac=1, random_state=0)


def delayed(rng, n):
    """x causes y two steps later."""
    x = autoregression(rng, n + 2, 0.5)
    return pd.DataFrame({"x": x[2:], "y": np.tanh(2 * x[:-2]) + 0.4 * rng.normal(size=n)})


def test_removing_the_background_gives_the_regression_with_dummies(rng):
    groups = rng.integers(0, 7, 80)
    curves, features = rng.normal(size=(2, 3, 80))
    y = rng.normal(size=80)
    design = np.vstack([features, curves, groups == np.arange(7)[:, np.newaxis]])
    coefficients = np.linalg.lstsq(design.T, y)[0]
    background = Background(groups, curves)
    np.testing.assert_allclose(background.part_of(y, features), coefficients[3:] @ design[3:], atol=1e-9)
    assert background.n_effects == np.linalg.matrix_rank(design[3:])


def test_the_test_within_groups_keeps_its_level_when_the_groups_differ_in_spread(rng):
    groups = np.repeat(np.arange(60), 5)
    background = Background(groups, np.empty((0, 300)))
    traits = rng.normal(size=(300, 60))[:, groups]
    pvalues = [background.independence_pvalue(*(t + np.exp(t) * rng.normal(size=(2, 300)))) for t in traits]
    assert 0 < np.mean(np.array(pvalues) < 0.05) < 0.09


@pytest.mark.parametrize(("groups", "size"), [(8, 50), (40, 10), (400, 2)])
def test_what_is_constant_in_a_group_links_nothing(rng, groups, size):
    table = panel(rng, groups, size)
    graph = discover_graph(table, group="person")
    assert arcs(graph) == {("x", "y", 0)}
    assert (graph.group, graph.left_out, graph.adjacency.shape) == ("person", ("person",), (5, 5))
    assert "independent" in infer_direction(table["a"], table["b"], group=table["person"]).reason
    assert infer_direction(table["y"], table["x"], group=table["person"]).cause == "x"


def test_groups_work_with_levels_and_missing_values(rng):
    table = panel(rng, 200, 5)
    table["a"] = table["a"] > 0
    table["b"] = pd.cut(table["b"], [-9, 0, 1, 99], labels=list("uvw")).astype(str)
    table[["x", "y"]] = table[["x", "y"]].mask(rng.random((1000, 2)) < 0.15)
    assert arcs(discover_graph(table, group="person")) == {("x", "y", 0)}


def test_the_group_may_be_given_as_values(rng):
    table = panel(rng, 40, 10).set_index("person")
    graph = discover_graph(table, group=table.index)
    assert (arcs(graph), graph.group, graph.left_out) == ({("x", "y", 0)}, "person", ())


def test_an_undeclared_group_is_named_in_a_warning(rng):
    assert "--group person" in " ".join(discover_graph(panel(rng, 40, 10)).warnings)


def test_numbers_that_identify_persons_are_adjusted_for_as_categories(rng):
    table = panel(rng, 40, 10).rename(columns={"person": "person_id"})
    assert "independent" in infer_direction(table["a"], table["b"], given=table[["person_id"]]).reason


def test_what_the_layout_fixes_is_left_out_with_its_reason(rng):
    table = panel(rng, 40, 10).sort_index()
    table["wave"] = np.tile(np.arange(10), 40)
    table["sex"] = table["person"] % 2
    table["age"] = table["wave"] + rng.integers(20, 60, 40)[table["person"]]
    table.loc[0, "person"] = 99
    table.loc[1, "wave"] = np.nan
    graph = discover_graph(table, group="person", time="wave")
    assert set(graph.left_out) == {"person", "wave", "sex", "age"}
    assert graph.n_dropped == 2
    text = " ".join(graph.warnings)
    assert "'sex', which is constant within each group" in text
    assert "'age', which is fixed by the time" in text
    with pytest.raises(InputError, match="'sex' is constant within each group"):
        infer_direction(table["sex"], table["y"], group=table["person"])


@pytest.mark.parametrize("layout", [{"group": "person"}, {"time": "step"}, {"lags": 1}])
def test_resamples_take_whole_groups_or_blocks(rng, layout):
    table = pd.DataFrame({"person": np.repeat(np.arange(40), 10), "step": np.arange(400)})
    table[["a", "b"]] = rng.normal(size=(400, 2))
    columns, declared = table_with_layout(
        table, None, layout.get("group"), layout.get("time"), layout.get("lags", 0)
    )
    nodes = for_search(columns, layout=declared).nodes
    is_drawn = table["a"].isin(nodes.split(rng)[0].values[:, nodes.names.index("a")])
    assert is_drawn.sum() == pytest.approx(200, abs=1)
    assert (is_drawn[20:].groupby(table["person"]).nunique() == 1).all()


@pytest.mark.parametrize("period", [7, 12, 52.18])
def test_the_period_of_a_season_is_found(rng, period):
    steps = np.arange(600)
    series = np.sin(2 * np.pi * steps / period) + autoregression(rng, 600, 0.5)
    assert find_periods(series[np.newaxis], steps) == [pytest.approx(period, rel=0.01)]
    assert find_periods(rng.normal(size=(5, 600)).cumsum(axis=1), steps) == []


SPELLINGS = {
    "numbers": lambda days: np.arange(days.size) / 10,
    "dates": lambda days: days,
    "periods": lambda days: days.to_period("D"),
    "date objects": lambda days: days.date,
    "ISO": lambda days: days.strftime("%Y-%m-%d"),
    "digits": lambda days: days.strftime("%Y%m%d").astype(int),
    "digits of months": lambda days: pd.date_range("1990", periods=days.size, freq="MS").strftime("%Y%m"),
    "day first": lambda days: days.strftime("%d/%m/%Y"),
    "month first": lambda days: days.strftime("%m/%d/%Y"),
    "month names": lambda days: days.strftime("%d %b %Y"),
    "months": lambda days: pd.date_range("1990", periods=days.size, freq="MS").strftime("%d.%m.%Y"),
    "quarters": lambda days: pd.period_range("1900", periods=days.size, freq="Q").astype(str),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_time_orders_shuffled_rows_and_a_delay_is_found(rng, spelling):
    table = delayed(rng, 300).assign(day=SPELLINGS[spelling](pd.date_range("2020-01-01", periods=300)))
    graph = discover_graph(table.sample(frac=1, random_state=0), time="day", lags=3, n_jobs=1)
    assert arcs(graph) == {("x", "y", 2)}
    assert graph.n == 297
    assert not graph.adjacency.any()


def test_a_shared_trend_and_season_are_no_edge_but_a_curve_under_them_is(rng):
    day = np.arange(500)
    shared = day / 150 + 2 * (day % 7 > 4)
    a, x, noise = rng.normal(size=(3, 500))
    table = pd.DataFrame({"day": day, "a": a + shared, "x": x + shared})
    table["y"] = np.sin(table["x"]) * 2 + shared + 0.4 * noise
    assert arcs(discover_graph(table, time="day")) == {("x", "y", 0)}
    assert "independent" in infer_direction(table["a"], table["x"], time=day).reason
    assert infer_direction(table["x"], table["y"], time=day).direction == "x->y"


def test_the_past_is_never_taken_across_a_hole_or_from_another_group():
    time = np.tile(np.delete(np.arange(40), [10, 11, 25]), 2)
    site = np.repeat([0, 1], 37)
    stamp = 100 * site + time
    table = pd.DataFrame({"site": site, "time": time, "a": np.sin(stamp**2), "b": np.cos(stamp**3)})
    columns, layout = table_with_layout(table.iloc[::-1], None, "site", "time", 1)
    window = for_search(columns, layout=layout).nodes.values
    stamps = stamp[np.isin(stamp - 1, stamp)]
    np.testing.assert_array_equal(window[:, [0, 2]], np.sin(np.column_stack([stamps, stamps - 1]) ** 2))


def test_lags_longer_than_a_working_week_use_the_rows_that_they_can(rng):
    table = delayed(rng, 700).assign(day=np.arange(700))
    assert arcs(discover_graph(table[table["day"] % 7 < 5], time="day", lags=5)) == {("x", "y", 2)}


def test_short_groups_get_no_false_edges_from_the_past(rng):
    tables = [delayed(rng, 8) + rng.normal() for _ in range(300)]
    table = pd.concat(tables, keys=range(300), names=["person"]).reset_index("person")
    assert arcs(discover_graph(table, group="person", lags=2)) == {("x", "y", 2)}


def test_a_forbidden_edge_is_forbidden_at_every_lag(rng):
    assert ("x", "y") not in discover_graph(delayed(rng, 300), lags=2, forbidden=[("x", "y")]).to_edge_list()


def test_the_text_and_the_record_show_the_lag(rng):
    graph = discover_graph(delayed(rng, 300), lags=2, bootstrap=3, n_jobs=1)
    assert "x → y time 2 raises" in " ".join(str(graph).split())
    (edge,) = (edge for edge in graph.to_dict()["edges"] if edge["effect"] == "y")
    assert (edge["lag"], edge["settled"], edge["stability"]) == (2, True, 1.0)


@pytest.mark.parametrize(
    "keys", [["form", "dose"], ["dose", "form", "growth"], ["growth"], ["form", "yield"]]
)
def test_a_sorted_design_gives_the_answer_of_the_shuffled_one(rng, keys):
    table = pd.DataFrame([*itertools.product("abc", [0.5, 1, 2, 4])] * 15, columns=["form", "dose"])
    table["growth"] = 3 * np.log(table["dose"]) + 2 * (table["form"] == "b") + rng.normal(size=180)
    table["yield"] = np.tanh(table["growth"] / 3) + 0.1 * rng.gamma(2, size=180)
    shuffled = discover_graph(table.sample(frac=1, random_state=0))
    assert len(shuffled.edges) == 3
    for rows in (table, table.sort_values(keys)):
        graph = discover_graph(rows)
        assert (graph.to_edge_list(), graph.warnings) == (shuffled.to_edge_list(), shuffled.warnings)


@pytest.mark.parametrize("persistence", [0.9, 1.0])
def test_a_serial_cause_keeps_its_curve_and_its_direction(rng, persistence):
    x = autoregression(rng, 600, persistence)
    y = x**2 + 0.3 * rng.normal(size=600)
    (edge,) = discover_graph(np.column_stack([x, y, autoregression(rng, 600, 0.95)])).edges
    assert (edge.cause, edge.effect, edge.settled) == ("x0", "x1", True)
    assert infer_direction(x, y).direction == "x->y"


def test_running_totals_get_no_edge(rng):
    assert discover_graph(rng.gamma(2, size=(300, 3)).cumsum(axis=0)).edges == ()


def test_an_undeclared_cycle_is_named_and_gives_no_edge(rng):
    a, b = 2 * (np.arange(400) % 7 > 4) + 0.5 * rng.normal(size=(2, 400))
    graph = discover_graph(np.column_stack([a, b]))
    pair = infer_direction(a, b)
    assert graph.edges == ()
    assert "independent" in pair.reason
    for result in (graph, pair):
        assert "cycle of 7 rows" in result.warnings[-1]
        assert "--time" in result.warnings[-1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"group": "nobody"}, "group names 'nobody', which is none of the columns"),
        ({"group": [1, 2]}, "has 100 values but 'group' has 2"),
        ({"group": "step", "time": "step"}, "both the group and the time"),
        ({"group": "step"}, "each the only one of its 'step'"),
        ({"time": "word"}, "must be numbers or dates, but 'word' holds 'early'"),
        ({"time": "site", "lags": 1}, "'site' repeats. Name the column .* --group"),
        ({"time": "site", "group": "word"}, "'site' does not vary within any 'word'"),
        ({"lags": -1}, "lags must be a whole number"),
        ({"lags": True}, "lags must be a whole number"),
        ({"lags": 90}, "Only 19 rows have a row at lag 81"),
        ({"lags": 10**9}, "allow at most"),
        ({"time": "step", "required": [("step", "x")]}, "'step', which holds the time"),
        ({"lags": 1, "search": "pc"}, "takes no group, time or lags"),
        ({"group": "site", "cpdag": np.zeros((5, 5))}, "takes no group, time or lags"),
    ],
)
def test_a_layout_that_cannot_be_used_is_refused_with_its_cause(rng, options, message):
    table = delayed(rng, 100).assign(step=range(100), site=np.repeat([0, 1], 50))
    table["word"] = np.repeat(["early", "late"], 50)
    with pytest.raises(InputError, match=message):
        discover_graph(table, **options)


def test_a_pair_refuses_names_and_the_papers_rules_take_no_layout(rng):
    x, y = rng.normal(size=(2, 100))
    with pytest.raises(InputError, match="takes the column itself"):
        infer_direction(x, y, group="person")
    with pytest.raises(InputError, match="takes no group or time"):
        infer_direction(x, y, "ll", time=np.arange(100))


@given(st.integers(0, 10**6))
@settings(max_examples=15)
@pytest.mark.filterwarnings("error")
def test_any_ragged_table_with_any_layout_gets_an_answer_or_a_clear_error(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(20, 200)
    makers = [
        lambda: rng.normal(size=n).cumsum(),
        lambda: rng.standard_cauchy(n) * 10.0 ** rng.integers(-300, 300),
        lambda: rng.random(n) < rng.choice([0.03, 0.5]),
        lambda: rng.choice(list("abcd"), n),
        lambda: np.arange(n) % rng.integers(2, 9),
        lambda: np.sin(np.arange(n)) + 0.1 * rng.normal(size=n),
    ]
    table = pd.DataFrame({name: makers[k]() for name, k in zip("abcd", rng.integers(6, size=4), strict=True)})
    table["site"] = rng.integers(0, rng.choice([1, 3, 20, 90]), n)
    table["step"] = [np.arange(n), rng.integers(0, 5, n), rng.exponential(size=n) * 1e300][rng.integers(3)]
    table = table.mask(rng.random(table.shape) < rng.choice([0, 0, 0.1, 0.6], 6))
    layout = {role: name for role, name in (("group", "site"), ("time", "step")) if rng.random() < 0.6}
    with contextlib.suppress(InputError):
        graph = discover_graph(table, lags=int(rng.choice([0, 0, 2])), bootstrap=1, n_jobs=1, **layout)
        assert all(np.isfinite(edge.gain) for edge in graph.edges)
    with contextlib.suppress(InputError):
        declared = {role: table[name] for role, name in layout.items()}
        assert np.isfinite(infer_direction(table["a"], table["b"], bootstrap=1, **declared).score)


def test_a_very_long_series_is_cut_with_a_note(rng, monkeypatch):
    monkeypatch.setattr("skewd.prepare.layout.MAX_TIMED_ROWS", 200)
    graph = discover_graph(delayed(rng, 300), lags=2)
    assert (graph.n, graph.n_dropped) == (198, 102)
    assert "Only the first 200 rows" in " ".join(graph.warnings)
