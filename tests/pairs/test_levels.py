"""Few levels against a measurement."""

import numpy as np
import pytest
from scipy.special import gammaln
from sklearn.linear_model import LogisticRegression

from skewd import infer_direction
from skewd.pairs.auto.levels import LevelEvidence, weigh_levels
from skewd.pairs.auto.logit import logit_evidence

#: An outcome from the dose, which is from 0 to 1.
OUTCOMES = {
    "responders": lambda dose, rng: rng.normal(size=dose.size) + 3 * (rng.random(dose.size) < 0.4 * dose),
    "one hump moves": lambda dose, rng: (
        rng.normal(size=dose.size) + (rng.random(dose.size) < 0.7) * (4 + dose)
    ),
    "humps trade rows": lambda dose, rng: rng.normal(5 * (rng.random(dose.size) < 0.2 + 0.5 * dose)),
    "unequal spread": lambda dose, rng: rng.gamma(2, 1 + 2 * dose),
    "a bounded score": lambda dose, rng: rng.beta(2 + 3 * dose, 5 - 3 * dose),
    "a rating": lambda dose, rng: np.round(rng.normal(4 * (rng.random(dose.size) < 0.2 + 0.5 * dose))).clip(
        -2, 6
    ),
}


@pytest.fixture(scope="module")
def shifted():
    rng = np.random.default_rng(0)
    arm = rng.integers(0, 3, 400)
    return arm, np.array([0, 4, 1.5])[arm] + rng.gamma(2, size=400)


@pytest.fixture(scope="module")
def graded():
    rng = np.random.default_rng(1)
    marks = rng.normal(size=800)
    return np.digitize(np.sin(2 * marks) + 0.3 * rng.normal(size=800), [-0.5, 0.5]), marks


@pytest.mark.parametrize("kind", OUTCOMES)
def test_a_coin_toss_is_not_called_the_effect(kind):
    rng = np.random.default_rng(2)
    for n_rows, n_arms in ((100, 5), (500, 2), (2000, 3)):
        arm = rng.integers(0, n_arms, n_rows)
        assert infer_direction(arm, OUTCOMES[kind](arm / arm.max(), rng)).direction != "y->x"


def test_levels_are_found_as_the_cause_and_as_the_effect(shifted, graded):
    assert (weigh_levels(*shifted).direction(), weigh_levels(*graded).direction()) == (1, -1)
    assert (infer_direction(*shifted).direction, infer_direction(*graded).direction) == ("x->y", "y->x")


def test_a_choice_without_an_order_is_not_called_the_cause():
    rng = np.random.default_rng(3)
    income = rng.gamma(4, size=1000) / 2 - 2
    utilities = rng.gumbel([0 * income, 2 * income, income**2 - 1, 1 - 2 * income**2])
    assert weigh_levels(utilities.argmax(axis=0), income).direction() != 1


def test_neither_the_names_of_categories_nor_the_units_matter(shifted):
    arm, outcome = shifted
    result = infer_direction(np.array(list("abc"))[arm], outcome)
    assert infer_direction(3 * outcome - 7, np.array(list("cab"))[arm]).score == pytest.approx(-result.score)
    assert result.evidence == {"auto": result.score}


def test_a_stray_level_is_left_out_and_one_level_tells_nothing(shifted):
    arm, outcome = shifted
    assert weigh_levels(np.append(arm, 9), np.append(outcome, 50)) == weigh_levels(arm, outcome)
    assert weigh_levels(np.arange(400) < 2, outcome).score() == 0


def test_a_leaning_or_a_lead_from_few_independent_rows_makes_no_answer():
    assert LevelEvidence(leaning=-1e6).direction() == 0
    lead = LevelEvidence(for_levels=5, leaning=5)
    assert (lead.direction(), lead.direction(inflation=20)) == (1, 0)


def test_a_common_cause_that_is_given_does_not_hide_the_treatment(shifted):
    arm, outcome = shifted
    age = np.random.default_rng(4).normal(size=400)
    assert infer_direction(arm, outcome + 8 * age, given=age).direction == "x->y"


def test_the_logit_has_the_evidence_of_its_likelihood_less_a_small_cost(graded):
    levels, marks = graded
    counts = np.bincount(levels)
    under_flat_shares = gammaln(3) + gammaln(counts + 1).sum() - gammaln(levels.size + 3)
    assert logit_evidence(levels, np.empty((800, 0))) == pytest.approx(under_flat_shares, abs=2)
    features = np.sin(2 * marks)[:, np.newaxis]
    best = LogisticRegression(C=np.inf).fit(features, levels).predict_log_proba(features)
    assert 0 < best[np.arange(800), levels].sum() - logit_evidence(levels, features) < 4 * np.log(800)
