"""The confidence, and data as they are recorded: coarse, clipped, in series, and beside other columns."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.signal import lfilter

from skewd import InputError, SkewNormalRegressor, infer_direction
from skewd.datasets.items import Pair
from skewd.methods.skewd_auto import SkewDAuto
from skewd.pairs.auto.confidence import MIN_CONFIDENCE, fit_slope

N = 500


def effect_of(x, rng):
    return np.tanh(1.5 * x) + 0.12 * rng.gamma(2, size=x.size)


def series(rng, persistence):
    return lfilter([1], [1, -persistence], rng.normal(size=N))


@pytest.fixture(scope="module")
def clear():
    rng = np.random.default_rng(0)
    x = rng.normal(size=N)
    return x, effect_of(x, rng)


def test_a_low_confidence_gives_a_leaning_and_no_answer(clear):
    sure = infer_direction(*clear)
    assert (sure.direction, sure.leaning) == ("x->y", "x->y")
    assert MIN_CONFIDENCE < sure.confidence < 1
    assert str(sure).splitlines()[0].endswith("% confidence, assuming that one of the two causes the other.")

    wary = infer_direction(*clear[::-1], min_confidence=0.9999)
    assert (wary.direction, wary.cause, wary.leaning, wary.confidence) == (
        "undecided",
        None,
        "y->x",
        sure.confidence,
    )
    assert "lean to y → x" in wary.reason
    assert wary.to_dict()["confidence"] == sure.confidence


def test_one_half_answers_whatever_has_a_direction():
    rng = np.random.default_rng(3)
    x = rng.gamma(1, size=80)
    y = x + 0.3 * rng.normal(size=80)
    assert infer_direction(x, y).direction == "undecided"
    forced = infer_direction(x, y, min_confidence=0.5)
    assert forced.direction == forced.leaning


def test_the_experiments_state_the_confidence_that_users_see(clear):
    x, y = clear[0], clear[1].round(1)
    record = SkewDAuto().run(Pair(1, x, y, True), 0)["SkewD-Auto"]
    result = infer_direction(x, y)
    assert record == {"score": result.score, "confidence": result.confidence, "identifiable": 1}


def test_the_slope_is_that_of_a_logistic_regression():
    rng = np.random.default_rng(0)
    scores = rng.normal(1.5, 2, 500)
    weights = rng.uniform(0.2, 1, 500)
    best = minimize_scalar(lambda slope: weights @ np.logaddexp(0, -slope * scores))
    assert fit_slope(scores, weights) == pytest.approx(best.x, rel=0.005)


RECORDED = {
    "a ceiling": lambda x, y, rng: (x, np.minimum(y, np.quantile(y, 0.8))),
    "many zeros": lambda x, y, rng: (x, np.maximum(y - np.median(y), 0)),
    "counts": lambda x, y, rng: (x, rng.poisson(np.exp(1.5 + np.sin(1.5 * x)))),
    "coarse rounding": lambda x, y, rng: (x.round(2), np.round(2.5 * y)),
    "a rating": lambda x, y, rng: (x, np.digitize(y, [-0.6, -0.3, 0.4, 0.9, 1.2])),
    "four doses": lambda x, y, rng: (dose := rng.choice([0, 1, 3, 10], N), effect_of(dose / 6, rng)),
    "two groups": lambda x, y, rng: (group := x > 0, group + 0.3 * (1 + group) * rng.gamma(2, size=N)),
    "named groups": lambda x, y, rng: (
        pd.Series(list("cab")).iloc[k := rng.integers(0, 3, N)],
        effect_of(k / 2, rng),
    ),
}


@pytest.mark.parametrize("kind", RECORDED)
def test_recorded_data_lean_the_right_way(kind):
    for seed in range(3):
        rng = np.random.default_rng(seed)
        x = rng.normal(size=N)
        result = infer_direction(*RECORDED[kind](x, effect_of(x, rng), rng), min_confidence=0.5)
        assert result.direction == "x->y"


def test_a_ceiling_is_named_and_the_plot_shows_the_curve_beyond_it(clear):
    x, y = clear
    result = infer_direction(x, np.minimum(y, 0.9), names=("dose", "reading"))
    assert any("'reading' has a ceiling" in warning for warning in result.warnings)
    fit = result.drawn["x->y"]
    assert (fit.location + fit.scale * fit.noise_quantiles(np.array([0.5]))).max() > 1


def test_pairs_without_an_identifiable_direction_say_so():
    rng = np.random.default_rng(1)
    x = rng.normal(size=N)
    noisy = x + rng.normal(size=N)
    assert "few values" in infer_direction(x > 0, np.digitize(noisy, [-1, 1]), min_confidence=0.5).reason
    assert "linear with Gaussian" in infer_direction(x, noisy.round(), min_confidence=0.5).reason
    # A probit of a Gaussian and two shifted Gaussians are nearly the same table.
    assert infer_direction(x, noisy > 0).direction == "undecided"
    assert infer_direction(x > 0, (x > 0) + rng.normal(size=N)).direction == "undecided"


NOISY = {
    "mostly zero": lambda x, e: (rain := np.maximum(x - 1.3, 0), rain + 0.1 * np.abs(e)),
    "zero together": lambda x, e: (rain := np.maximum(x - 1, 0), rain * np.exp(0.3 * e)),
    "groups far apart": lambda x, e: (dose := np.round(x.clip(-2, 2)), dose + 0.02 * e),
    "every row twice": lambda x, e: (np.tile(x, 2), np.tile(np.tanh(x) + 0.2 * e, 2)),
}


@pytest.mark.parametrize("kind", NOISY)
def test_a_noisy_relation_is_never_called_exact(kind):
    result = infer_direction(*NOISY[kind](*np.random.default_rng(2).normal(size=(2, 300))))
    assert "exact" not in (result.reason or "")
    assert result.score != 0


def test_a_function_with_a_flat_stretch_or_rounded_values_is_still_exact(clear):
    x, _ = clear
    assert "exact" in infer_direction(x, np.maximum(x, 0)).reason
    assert "exact" in infer_direction(x, np.round(18 * x + 32)).reason


@pytest.mark.parametrize("persistence", [1.0, 0.95])
def test_unrelated_series_are_undecided(persistence):
    rng = np.random.default_rng(4)
    for _ in range(4):
        result = infer_direction(series(rng, persistence), series(rng, persistence), min_confidence=0.5)
        assert "serial dependence" in result.reason
        assert any("serially dependent" in warning for warning in result.warnings)


def test_a_serial_cause_with_independent_noise_is_still_found():
    rng = np.random.default_rng(5)
    x = series(rng, 0.9)
    assert infer_direction(x, effect_of(x / x.std(), rng)).direction == "x->y"


@pytest.mark.parametrize("decimals", [1, 9])
@pytest.mark.parametrize("key", ["x", "y", "a third column"])
def test_a_sorted_table_gives_the_answer_of_the_shuffled_one(clear, key, decimals):
    x, y = (values.round(decimals) for values in clear)
    third = x + 0.3 * np.random.default_rng(6).normal(size=N)
    order = np.argsort({"x": x, "y": y}.get(key, third))
    shuffled = infer_direction(x, y)
    in_order = infer_direction(x[order], y[order])
    assert (in_order.direction, in_order.warnings) == (shuffled.direction, shuffled.warnings)
    assert in_order.score == pytest.approx(shuffled.score, rel=1e-3)


@pytest.fixture(scope="module")
def confounded():
    rng = np.random.default_rng(7)
    age = rng.normal(size=N)
    site = rng.integers(0, 4, N)
    a = np.tanh(2 * age) + np.array([0, 2, -1, 1])[site] + 0.3 * rng.gamma(2, size=N)
    b = age**2 / 2 + age + np.array([0, 3, -1, 1])[site] + 0.4 * rng.normal(size=N)
    c = 2 * np.tanh(a - 1) - age + 0.15 * rng.gamma(2, size=N)
    return pd.DataFrame({"age": age, "site": np.array(list("nsew"))[site], "a": a, "b": b, "c": c})


def test_common_causes_that_explain_the_link_are_named(confounded):
    t = confounded
    assert "independent" not in (infer_direction(t.a, t.b, given=t.age).reason or "")
    result = infer_direction(t.a, t.b, given=t[["age", "site"]], min_confidence=0.5)
    assert result.direction == "undecided"
    assert result.reason.startswith("Given 'age', 'site', the variables look independent")
    assert result.to_dict()["given"] == ["age", "site"]


def test_a_direct_effect_survives_adjusting_in_any_container(confounded):
    t = confounded
    result = infer_direction(t.c, t.a, given=t[["age", "site"]])
    assert (result.cause, result.effect) == ("a", "c")
    for given in ({"age": list(t.age), "site": list(t.site)}, [t.age, t.site], t[["age", "site"]].to_numpy()):
        assert infer_direction(t.a, t.c, given=given).score == -result.score


def test_a_gap_in_a_given_column_costs_its_row_and_is_reported(confounded):
    t = confounded
    result = infer_direction(t.a, t.c, given=t.site.mask(t.index < 3))
    assert (result.n, result.n_dropped) == (N - 3, 3)
    assert "3 in 'site'" in result.warnings[0]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (lambda t: {"given": "age"}, "not their names"),
        (lambda t: {"given": ["age", "site"]}, "not their names"),
        (lambda t: {"given": t.a}, "'a' is named twice"),
        (lambda t: {"given": {"twice": 2 * t.a}}, "'a' is an exact function of 'twice'"),
        (lambda t: {"given": {"id": t.index.astype(str)}}, "'id' has 500 categories"),
        (lambda t: {"given": t.age[1:].to_numpy()}, "'z0' has 499"),
        (lambda t: {"given": t.age.sort_values()}, "different indexes"),
        (lambda t: {"given": t.age, "rule": "ll"}, "Only the rule auto"),
        (lambda t: {"min_confidence": 0.9, "rule": "it"}, "Only the rule auto"),
        (lambda t: {"min_confidence": 90}, "from 0.5 to 1"),
        (lambda t: {"min_confidence": np.nan}, "from 0.5 to 1"),
    ],
)
def test_bad_settings_are_refused_with_the_cause(confounded, settings, message):
    with pytest.raises(InputError, match=message):
        infer_direction(confounded.a, confounded.b, **settings(confounded))


def test_the_spread_stays_at_its_last_value_beyond_the_range():
    rng = np.random.default_rng(8)
    x = rng.uniform(size=(N, 1))
    model = SkewNormalRegressor().fit(x, np.exp(-3 * x[:, 0]) * rng.normal(size=N))
    assert model.predict_std([[-50.0], [50.0]]) == pytest.approx(model.predict_std([[x.min()], [x.max()]]))
