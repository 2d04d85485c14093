"""Effects in the columns' own units, against known mechanisms and other estimators."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.linear_model import LinearRegression, LogisticRegression

import skewd

N = 4000


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def graph_into_y(**columns):
    required = [(name, "y") for name in columns if name != "y"]
    return skewd.discover_graph(pd.DataFrame(columns), required=required)


def edges_into_y(**columns):
    return {edge.cause: edge for edge in graph_into_y(**columns).edges if edge.effect == "y"}


@pytest.mark.parametrize("sign", [1, -1])
def test_straight_slopes_in_odd_units_are_those_of_least_squares(rng, sign):
    grams = sign * rng.normal(5e4, 3e3, N)
    volts = 1e-7 * grams + rng.uniform(0, 1e-3, N)
    y = 0.02 * grams - 1.5e5 * volts + rng.normal(0, 60, N)
    edges = edges_into_y(grams=grams, volts=volts, y=y)
    slopes = LinearRegression(tol=1e-12).fit(np.column_stack([grams, volts]), y).coef_
    assert [edges["grams"].per_unit, edges["volts"].per_unit] == pytest.approx(slopes, rel=0.02)
    assert (edges["grams"].per_level, edges["grams"].probability_of) == (None, None)


def test_a_curve_and_a_product_give_the_average_derivative(rng):
    x = rng.gamma(4, size=N)
    z = 3 + 0.3 * x + rng.normal(size=N)
    y = 20 * np.log1p(x) + 0.5 * x * z + rng.normal(size=N)
    y[::10] = np.nan
    edges = edges_into_y(x=x, z=z, y=y)
    assert edges["x"].per_unit == pytest.approx(np.mean(20 / (1 + x) + 0.5 * z), rel=0.02)
    assert edges["z"].per_unit == pytest.approx(np.mean(0.5 * x), rel=0.03)


def test_the_effect_is_on_the_mean_under_skewed_noise_with_many_zeros(rng):
    x = rng.uniform(1, 5, N)
    y = 10 * x * rng.exponential(size=N) * (rng.random(N) < 0.6)
    assert edges_into_y(x=x, y=y)["x"].per_unit == pytest.approx(6, rel=0.15)


def test_a_yes_no_effect_changes_in_probability_as_in_logistic_regression(rng):
    age = rng.normal(50, 12, N)
    smokes = rng.random(N) < expit((age - 50) / 12)
    is_ill = rng.random(N) < expit(0.1 * (age - 60) + 1.2 * smokes)
    edges = edges_into_y(age=age, smokes=np.where(smokes, "yes", "no"), y=np.where(is_ill, "yes", "no"))

    model = LogisticRegression(C=1e6, max_iter=1000).fit(np.column_stack([age, smokes]), is_ill)
    risk, never, always = (
        model.predict_proba(np.column_stack([age, habit]))[:, 1]
        for habit in (smokes, np.zeros(N), np.ones(N))
    )
    assert edges["age"].per_unit == pytest.approx(model.coef_[0, 0] * np.mean(risk * (1 - risk)), rel=0.05)
    assert edges["smokes"].per_unit == pytest.approx(np.mean(always - never), abs=0.015)
    assert edges["age"].probability_of == "yes"


def test_categories_are_named_and_set_against_the_most_common(rng):
    soil = rng.choice(["clay", "loam", "sand"], N, p=[0.2, 0.3, 0.5])
    water = rng.normal(10, 2, N) + 2 * (soil == "clay")
    slope = pd.Series(soil).map({"clay": -1.0, "loam": 2.0, "sand": 3.0}).to_numpy()
    graph = graph_into_y(soil=soil, water=water, y=slope * water + 5 * (soil == "loam") + rng.normal(size=N))
    edges = {
        edge["cause"]: edge
        for edge in json.loads(json.dumps(graph.to_dict()))["edges"]
        if edge["effect"] == "y"
    }
    assert list(edges["soil"]["per_level"]) == ["sand", "loam", "clay"]
    expected = {"sand": 0, "loam": 5 - water.mean(), "clay": -4 * water.mean()}
    assert edges["soil"]["per_level"] == pytest.approx(expected, abs=0.2)
    assert edges["soil"]["per_unit"] is None
    assert edges["water"]["per_unit"] == pytest.approx(slope.mean(), rel=0.02)


def test_two_named_levels_have_a_probability_and_three_have_no_mean(rng):
    x = rng.uniform(0, 50, N)
    two = edges_into_y(x=x, y=np.where(rng.random(N) < 0.1 + 0.01 * x, "away", "home"))["x"]
    assert (two.probability_of, two.per_unit) == ("away", pytest.approx(0.01, rel=0.15))
    three = edges_into_y(x=x, y=np.array(["red", "green", "blue"])[np.digitize(rng.normal(x, 9), [15, 35])])[
        "x"
    ]
    assert (three.per_unit, three.per_level, three.probability_of) == (None, None, None)


def test_pooled_categories_and_indicators_keep_their_names(rng):
    codes = rng.choice(25, N, p=np.arange(25, 0, -1) ** 2 / 5525)
    towns = np.array([f"{letter}ville" for letter in "abcdefghijklmnopqrstuvwxy"])[codes]
    levels = dict(
        edges_into_y(town=towns, y=7.0 * (towns == "dville") + rng.normal(size=N))["town"].per_level
    )
    assert (levels["dville"], levels["(the rarest)"]) == pytest.approx((7, 0), abs=0.5)

    arm = rng.choice(3, N, p=[0.5, 0.3, 0.2])
    table = pd.DataFrame({"arm_a": arm == 1, "arm_b": arm == 2, "y": 2.0 * arm + rng.gamma(2, size=N)})
    (edge,) = skewd.discover_graph(table, forbidden=[("y", "arm_a"), ("y", "arm_b")]).edges
    assert dict(edge.per_level) == pytest.approx({"(none of these)": 0, "arm_a": 2, "arm_b": 4}, abs=0.2)


def test_a_step_off_a_pile_at_zero_does_not_decide_the_slope(rng):
    x = np.where(rng.random(N) < 0.45, 0, 200 * rng.random(N) ** 2)
    y = 0.1 * x - 0.5 * (x > 0) + rng.normal(size=N)
    assert edges_into_y(x=x, y=y)["x"].per_unit == pytest.approx(0.1, abs=0.025)


def test_the_slope_is_that_within_groups(rng):
    site = np.arange(N) // 8
    trait = rng.normal(size=N // 8)[site]
    x = 5 * trait + rng.gamma(2, size=N)
    table = pd.DataFrame({"site": site, "x": x, "y": 3 * x - 40 * trait + rng.normal(size=N)})
    (edge,) = skewd.discover_graph(table, group="site", required=[("x", "y")]).edges
    assert edge.per_unit == pytest.approx(3, rel=0.02)


def test_a_lagged_cause_has_its_own_slope_and_the_names_of_its_levels(rng):
    rain = rng.gamma(2, 30, N)
    gate = rng.choice(["shut", "open", "half"], N, p=[0.5, 0.3, 0.2])
    flow = 0.02 * np.roll(rain, 2) + 4 * np.roll(gate == "open", 1) + rng.normal(size=N)
    graph = skewd.discover_graph(pd.DataFrame({"rain": rain, "gate": gate, "flow": flow}), lags=2)
    edges = {(edge.cause, edge.lag): edge for edge in graph.edges}
    assert edges["rain", 2].per_unit == pytest.approx(0.02, rel=0.05)
    assert dict(edges["gate", 1].per_level) == pytest.approx({"shut": 0, "open": 4, "half": 0}, abs=0.15)
