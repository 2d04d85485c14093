"""The columns that people have: of any type, with gaps, and some of no use."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skewd import InputError, discover_graph

N = 1000
MIXED_LINKS = {("site", "dose"), ("dose", "ill"), ("age", "ill"), ("ill", "visits"), ("dose", "rating")}


@pytest.fixture
def mixed(rng):
    site = rng.integers(4, size=N)
    age = rng.uniform(20, 80, N)
    dose = np.array([0, 2, 0.5, 1.5])[site] + rng.gamma(3, 0.4, N)
    ill = 1.5 * (dose - 2) + (age - 50) / 15 + rng.logistic(size=N) > 0
    rating = pd.cut(
        dose + rng.normal(size=N), [-np.inf, 1, 2, 3, np.inf], labels=["top", "good", "fair", "poor"]
    )
    return pd.DataFrame(
        {
            "site": np.array(["north", "east", "south", "west"])[site],
            "age": age,
            "dose": dose,
            "ill": np.where(ill, "Yes", "No"),
            "visits": rng.poisson(1 + 3 * ill),
            "rating": rating.reorder_categories(["poor", "fair", "good", "top"]),
        }
    )


@pytest.fixture
def body(rng):
    height = rng.normal(1.72, 0.09, 400)
    weight = 25 * height**2 * rng.lognormal(0, 0.15, 400)
    return pd.DataFrame(
        {"height": height, "weight": weight, "pulse": weight / 2 + 5 * rng.gamma(2, size=400)}
    )


def links(result):
    return {frozenset(edge) for edge in result.to_edge_list()}


@pytest.mark.parametrize("gaps", [0, 0.1])
def test_columns_of_every_type_are_nodes_and_gaps_cost_no_rows(mixed, rng, gaps):
    result = discover_graph(mixed.mask(rng.random(mixed.shape) < gaps))
    assert links(result) == set(map(frozenset, MIXED_LINKS))
    assert {("dose", "ill"), ("age", "ill"), ("ill", "visits")} <= set(result.to_edge_list())
    influences = {frozenset((edge.cause, edge.effect)): edge.influence for edge in result.edges}
    expected = {("site", "dose"): "shifts", ("dose", "ill"): "raises", ("dose", "rating"): "lowers"}
    assert all(influences[frozenset(link)] == word for link, word in expected.items())
    assert result.n == N - result.n_dropped > 0.99 * N
    assert ("Values are missing" in " ".join(result.warnings)) == bool(gaps)


def test_units_order_and_spelling_only_relabel_the_answer(mixed, rng):
    table = mixed[:400].mask(rng.random((400, 6)) < 0.05)
    changed = table.assign(age=1e9 - 1e7 * table.age, dose=table.dose * 1e-200, site=table.site.str[::-1])
    first, second = (
        {(e.cause, e.effect): (e.margin, e.gain, e.strength) for e in discover_graph(version).edges}
        for version in (table, changed.iloc[:, ::-1])
    )
    assert first.keys() == second.keys()
    assert all(first[edge] == pytest.approx(second[edge], abs=1e-4) for edge in first)


def test_a_category_with_many_levels_explains_what_its_rarest_ones_share(rng):
    group = rng.choice(15, N, p=np.arange(30, 15, -1) / 345)
    x, y = 3 * (group >= 13) + rng.normal(size=(2, N))
    result = discover_graph(pd.DataFrame({"group": pd.Categorical(group), "x": x, "y": y}))
    assert links(result) == {frozenset(("group", "x")), frozenset(("group", "y"))}


def test_the_rarest_of_very_many_categories_are_pooled(body, rng):
    result = discover_graph(body.assign(town=[f"t{k}" for k in rng.geometric(0.1, 400)]))
    assert result.left_out == ()
    assert "rarest categories of 'town'" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (lambda t: 3.0, "is constant"),
        (lambda t: "same", "is constant"),
        (lambda t: np.nan, "is empty"),
        (lambda t: t.height.where(t.index < 5), "has only 5 values"),
        (lambda t: t.weight.rank() + 1000, "just numbers the rows"),
        (lambda t: [f"remark {k}" for k in t.index], "is free text or an identifier"),
        (lambda t: pd.date_range("2020-01-01", periods=len(t)), "holds dates or times"),
        (
            lambda t: ["?", *t.pulse[:0:-1]],
            "is mostly numbers, but holds '?' at position 0, which is not a number",
        ),
        (lambda t: t.weight * 2.2046, "duplicates or is computed from 'weight'"),
        (lambda t: t.weight.round(), "duplicates or is computed from 'weight'"),
        (lambda t: (t.height - 1.7) ** 2, "duplicates or is computed from 'height'"),
        (lambda t: t.weight / t.height**2, "is computed from 'height' and 'weight'"),
        (lambda t: (t.weight / t.height**2).round(1), "is computed from 'height' and 'weight'"),
        (lambda t: (t.weight - t.pulse).where(t.index % 7 > 0), "is computed from 'weight' and 'pulse'"),
        (lambda t: np.hypot(t.weight, t.pulse), "is computed from 'weight' and 'pulse'"),
    ],
)
def test_a_useless_column_is_named_and_changes_nothing(body, make, reason):
    result = discover_graph(body.assign(extra=make(body)))
    assert f"Left out 'extra', which {reason}." in result.warnings
    assert (result.left_out, result.adjacency.shape) == (("extra",), (4, 4))
    assert result.edges == discover_graph(body).edges


@pytest.mark.parametrize("decimals", [1, 2, 12])
def test_rounding_shows_which_column_was_computed_wherever_it_stands(body, decimals):
    table = body.round({"height": 2, "weight": 1})
    table.insert(0, "bmi", (table.weight / table.height**2).round(decimals))
    assert discover_graph(table).left_out == ("bmi",)


def test_a_total_of_ratings_and_a_recoded_category_are_left_out(rng):
    table = pd.DataFrame(rng.integers(1, 6, (300, 6))).add_prefix("item")
    table = table.assign(total=table.sum(axis=1), word=table.item0.map(dict(enumerate("_ecabd"))))
    assert discover_graph(table).left_out == ("total", "word")


def test_a_precise_measurement_and_a_threshold_are_nodes(body, rng):
    table = body.assign(scale=body.weight + 0.1 * rng.normal(size=400), tall=body.height > 1.75)
    result = discover_graph(table)
    assert result.left_out == ()
    assert {frozenset(("weight", "scale")), frozenset(("height", "tall"))} <= links(result)


def test_a_required_edge_keeps_a_column_that_would_be_left_out(body):
    result = discover_graph(body.assign(day=np.arange(400)), required=[("day", "pulse")])
    assert result.left_out == ()
    assert ("day", "pulse") in result.to_edge_list()


def test_unrelated_series_get_no_edges_and_related_ones_do(rng):
    walks = rng.normal(size=(500, 4)).cumsum(axis=0)
    result = discover_graph(walks)
    assert result.edges == ()
    assert "time series" in result.warnings[0]
    walks[:, 1] += walks[:, 0]
    assert links(discover_graph(walks)) == {frozenset(("x0", "x1"))}


def test_slow_switches_get_their_real_edges_and_no_others(rng):
    switches = (rng.random((2000, 4)) < 0.02).cumsum(axis=0) % 2
    follower = switches[:, 0] ^ (rng.random(2000) < 0.05)
    result = discover_graph(
        np.column_stack([switches, follower, 0.3 * switches[:, 1] + rng.normal(size=2000)])
    )
    assert links(result) == {frozenset(("x0", "x4")), frozenset(("x1", "x5"))}


def test_sorted_rows_are_no_series(body):
    result = discover_graph(body.sort_values("weight"))
    assert links(result) == links(discover_graph(body))
    assert "time series" not in " ".join(result.warnings)


@given(st.integers(0, 10**6))
@settings(max_examples=12)
@pytest.mark.filterwarnings("error")
def test_any_small_ragged_table_gets_a_graph_or_a_clear_error(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(20, 120)
    base = rng.normal(size=n)
    makers = [
        lambda: base + rng.choice([1e-4, 1]) * rng.standard_cauchy(n),
        lambda: (base + rng.normal(size=n)).clip(rng.uniform(0, 2)),
        lambda: base > rng.uniform(0, 2),
        lambda: rng.choice(list("abcdefgh")[: rng.integers(1, 9)], n),
        lambda: rng.poisson(np.exp(base)) * 10.0 ** rng.integers(-300, 300),
        lambda: np.exp(8 * base + rng.normal(size=n)),
    ]
    table = pd.DataFrame({f"c{j}": makers[k]() for j, k in enumerate(rng.integers(6, size=5))})
    table = table.mask(rng.random(table.shape) < rng.choice([0, 0.1, 0.6], 5))
    try:
        result = discover_graph(table, bootstrap=1, n_jobs=1)
    except InputError as error:
        message = str(error)
    else:
        message = ""
        assert all(
            np.isfinite([edge.gain, edge.margin or 0, edge.strength or 0]).all() for edge in result.edges
        )
    assert not message or "two usable columns" in message
