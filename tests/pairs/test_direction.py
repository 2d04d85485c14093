import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from skewd import InputError, infer_direction
from skewd.datasets.skew_noise import skew_noise_classes
from skewd.methods.skewd_auto import SkewDAuto
from skewd.methods.skewd_pairs import SkewD
from skewd.pairs import identifiability
from skewd.pairs.pair import StandardPair
from skewd.pairs.rules import PAPER_RULES
from skewd.stats.exact import is_function, is_monotone

seeds = st.integers(0, 10**6)


def clear_pair(seed=0, n=400):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=n)
    return x, np.tanh(1.5 * x) + 0.08 * rng.gamma(3, size=n)


def why_undecided(x, y):
    return identifiability.why_undecided(StandardPair.of(x, y))


@pytest.fixture(scope="module")
def answer():
    return infer_direction(*clear_pair())


@pytest.mark.parametrize("rule", ["auto", *PAPER_RULES])
def test_each_rule_decides_from_the_same_fits(answer, rule):
    result = infer_direction(*clear_pair(), rule=rule)
    assert (result.direction, result.cause, result.effect, result.warnings) == ("x->y", "x", "y", ())
    assert result.score == answer.evidence[rule] > 0
    assert result.residual_pvalues["x->y"] > max(0.05, result.residual_pvalues["y->x"])


def test_the_experiments_score_as_users_do(answer):
    scores = SkewD().score(*clear_pair(), 0) | SkewDAuto().score(*clear_pair(), 0)
    rows = {"auto": "SkewD-Auto", "ll": "SkewD-LL", "it": "SkewD-IT", "kde": "SkewD-LL (KDE)"}
    assert {rule: scores[row] for rule, row in rows.items()} == answer.evidence


@given(seeds, st.sampled_from([1, 2, 9]))
@settings(max_examples=12)
def test_swapping_the_variables_negates_every_score_exactly(seed, digits):
    x, y = (values.round(digits) for values in clear_pair(seed, 150))
    there, back = (
        infer_direction(x, y, random_state=seed),
        infer_direction(y, x, names=("y", "x"), random_state=seed),
    )
    assert back.evidence == {rule: -score for rule, score in there.evidence.items()}
    assert back.reason == there.reason


@given(seeds, st.sampled_from([1e-150, 1e-3, 7.0, 1e150, 1e305]), st.sampled_from([0, -3, 1e2]))
@settings(max_examples=12)
def test_units_do_not_matter(seed, factor, offset):
    x, y = clear_pair(seed, 150)
    assert infer_direction((x + offset) * factor, y / factor).evidence == pytest.approx(
        infer_direction(x, y).evidence, rel=1e-3
    )


def test_a_huge_offset_or_a_change_of_sign_keeps_the_answer(answer):
    x, y = clear_pair()
    assert infer_direction(x + 1e9, y - 1e9).evidence == pytest.approx(answer.evidence, rel=0.01)
    assert infer_direction(-x, y).score == pytest.approx(answer.score, rel=0.01)


@pytest.mark.parametrize(
    "convert",
    [list, tuple, pd.Series, pd.DataFrame, np.float32, lambda v: v[:, None], lambda v: (v * 1e6).astype(int)],
)
def test_any_container_gives_the_same_answer(answer, convert):
    assert infer_direction(*map(convert, clear_pair())).score == pytest.approx(answer.score, rel=0.01)


def test_series_keep_their_names():
    x, y = clear_pair()
    result = infer_direction(pd.Series(y, name="temperature"), pd.Series(x, name="altitude"))
    assert (result.direction, result.cause, result.effect) == ("y->x", "altitude", "temperature")


@pytest.mark.parametrize("bad", [np.nan, np.inf, None, pd.NA, 1e9, -1e300])
def test_an_unusable_row_is_left_out_and_reported(answer, bad):
    x, y = clear_pair()
    result = infer_direction([*x, 0.5], [*y, bad])
    assert (result.score, result.n, result.n_dropped) == (answer.score, 400, 1)
    assert result.warnings[0].startswith("Left out 1 row")


def test_masked_values_are_missing(answer):
    x, y = clear_pair()
    assert infer_direction(np.append(x, 0), np.ma.masked_equal(np.append(y, 2.5), 2.5)).score == answer.score


HARD = {
    "a moderate outlier": lambda rng, x, noise: (x, np.r_[15, (np.tanh(x) + noise)[1:]]),
    "a Cauchy cause": lambda rng, x, noise: (c := rng.standard_cauchy(x.size), np.arctan(c) + noise),
    "a log-normal cause": lambda rng, x, noise: (np.exp(2 * x), np.logaddexp(0, 2 * x) + noise),
    "a rounded effect": lambda rng, x, noise: (x, np.round((np.tanh(1.5 * x) + noise) * 5)),
    "a rounded cause": lambda rng, x, noise: (np.round(4 * x), np.tanh(1.5 * x) + noise),
    "linear and uniform": lambda rng, x, noise: (u := rng.random(x.size), u + rng.random(x.size)),
    "Cauchy noise": lambda rng, x, noise: (x, np.tanh(1.5 * x) + 0.05 * rng.standard_cauchy(x.size)),
}


@pytest.mark.parametrize("kind", HARD)
def test_hard_data_get_the_right_answer(kind):
    for seed in range(4):
        rng = np.random.default_rng(seed)
        pair = HARD[kind](rng, rng.normal(size=800), 0.08 * rng.gamma(3, size=800))
        assert infer_direction(*pair, min_confidence=0.5).direction == "x->y"


@given(
    seeds, st.sampled_from([20, 25, 60, 300]), st.sampled_from([0.5, 2, 8]), st.sampled_from([0, 0.6, 0.9])
)
def test_wild_data_never_give_a_traceback_or_a_nan(seed, n, tails, tied):
    rng = np.random.default_rng(seed)
    x = np.exp(tails * rng.normal(size=n)) * (rng.random(n) >= tied)
    try:
        result = infer_direction(x, np.sqrt(x) * rng.standard_t(2, n) + np.round(rng.normal(size=n)))
    except InputError:
        assert tied or n == 20
    else:
        assert np.isfinite([*result.evidence.values(), *result.residual_pvalues.values()]).all()


@pytest.mark.parametrize(
    ("y", "message"),
    [
        (np.ones(400), "'y' is constant"),
        (np.arange(399.0), "400 values but 'y' has 399"),
        (np.r_[np.arange(10.0), np.full(390, np.nan)], "At least 20 complete rows"),
        (np.ones((400, 2)), "one column"),
        ([*range(399), "1,5"], "'1,5' at position 399, which is not a number"),
        (np.arange(400) * 1j, "complex"),
        (pd.date_range("2020", periods=400), "dates or times"),
        (None, "one column"),
    ],
)
def test_unusable_data_are_refused_with_the_cause(y, message):
    with pytest.raises(InputError, match=message):
        infer_direction(clear_pair()[0], y)


def test_the_papers_rules_refuse_a_variable_with_few_values():
    with pytest.raises(InputError, match="only 2 distinct"):
        infer_direction(clear_pair()[0], np.arange(400) % 2, "ll")


def test_series_with_different_indexes_are_not_paired_silently():
    x, y = map(pd.Series, clear_pair())
    with pytest.raises(InputError, match="different indexes"):
        infer_direction(x, y.sort_values())


@pytest.mark.parametrize(
    "settings", [{"rule": "best"}, {"bootstrap": -1}, {"names": "xy"}, {"random_state": -1}]
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError):
        infer_direction(*clear_pair(), **settings)


@pytest.mark.parametrize("function", [lambda x: x, lambda x: 5 - 3 * x, np.exp, np.square, np.sin, np.abs])
def test_an_exact_relation_is_undecided(function):
    x = clear_pair()[0]
    for result in (infer_direction(x, function(x)), infer_direction(function(x), x)):
        assert (result.direction, result.cause, result.score) == ("undecided", None, 0)
        assert "exact" in result.reason


def test_independent_and_linear_gaussian_pairs_are_undecided_and_skew_noise_pairs_are_not():
    rng = np.random.default_rng(0)
    independent = [why_undecided(rng.gamma(2, size=500), rng.normal(size=500)) for _ in range(200)]
    linear = [
        why_undecided(x, rng.uniform(0.3, 3) * x + rng.normal(size=500)) for x in rng.normal(size=(200, 500))
    ]
    assert sum("independent" in (reason or "") for reason in independent) >= 180
    assert sum("linear" in (reason or "") for reason in linear) >= 180
    pairs = [pair for dataset in skew_noise_classes() for pair in dataset.items[::5]]
    doubts = [
        is_function(p.x, p.y) or is_function(p.y, p.x) or is_monotone(p.x, p.y) or why_undecided(p.x, p.y)
        for p in pairs
    ]
    assert sum(map(bool, doubts)) <= 0.05 * len(pairs)


@pytest.mark.parametrize(
    ("rule", "change", "doubt"),
    [
        ("it", lambda x, y: (np.exp(x), y), "knots"),
        ("ll", lambda x, y: (np.tanh(2 * x), y), "Gaussian cause"),
        ("kde", lambda x, y: (x, y.round(1)), "tied values"),
    ],
)
def test_the_papers_rules_say_when_their_assumptions_fail(rule, change, doubt):
    assert any(doubt in warning for warning in infer_direction(*change(*clear_pair()), rule).warnings)


def test_a_confounder_is_suspected_when_neither_direction_fits():
    rng = np.random.default_rng(0)
    hidden = rng.uniform(0, 2 * np.pi, 1000)
    result = infer_direction(
        np.cos(hidden) + rng.normal(0, 0.1, 1000), np.sin(hidden + 0.5) + rng.normal(0, 0.1, 1000)
    )
    assert any("confounder" in warning for warning in result.warnings)


@pytest.mark.parametrize("rule", ["auto", "ll"])
def test_the_bootstrap_tells_a_clear_pair_from_a_symmetric_one(rule):
    calls = []
    clear = infer_direction(*clear_pair(), rule, bootstrap=10, progress=lambda *step: calls.append(step))
    assert (clear.stability, clear.n_bootstrap) == (1, 10)
    assert calls == [(done, 10) for done in range(1, 11)]
    x, y = clear_pair(n=200)
    assert 0.1 < infer_direction(np.r_[x, y + 1e-3], np.r_[y, x], rule, bootstrap=20).stability < 0.9


def test_inference_loads_no_experiment_machinery():
    code = (
        "import sys, numpy, skewd; skewd.infer_direction(*numpy.random.rand(2, 50));"
        "print(*sorted({'hydra', 'mlflow', 'matplotlib', 'jax', 'causallearn'} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
        == "\n"
    )
