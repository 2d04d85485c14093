"""The ablations of the paper's model: its noise, scale, penalties, marginal and way to orient."""

import numpy as np
import pytest
from scipy import stats

from skewd import InputError, Solver
from skewd.arrays import standardise
from skewd.datasets.items import Graph
from skewd.datasets.random_graphs import random_graphs
from skewd.datasets.skew_noise import skew_noise_classes
from skewd.experiments.digests import method_digest
from skewd.methods.skewd_graphs import SkewDMV, SkewDMVOracle
from skewd.methods.skewd_pairs import SkewD
from skewd.model.settings import ModelSettings
from skewd.numerics.design import SCALE


def fit(noise_draws, parents=1, **settings):
    X = np.random.default_rng(0).uniform(-2, 2, (noise_draws.size, parents))
    y = np.tanh(X).sum(axis=1) + 0.2 * np.exp(X[:, 0] / 3) * noise_draws
    model = ModelSettings(**settings)
    problem = model.problem_of(standardise(X), standardise(y))
    return problem, model.estimate(problem, 0)


def test_the_t_and_the_skew_t_recover_their_parameters():
    rng = np.random.default_rng(1)
    mixing = np.sqrt(rng.chisquare(4, 6000) / 4)
    _, found = fit(rng.normal(size=6000) / mixing, noise="student_t")
    assert 1 / found.final.theta[-1] == pytest.approx(4, abs=0.6)
    _, found = fit(stats.skewnorm.rvs(-3, size=6000, random_state=rng) / mixing, noise="skew_t")
    assert (1 / found.final.theta[-2], found.final.theta[-1]) == pytest.approx((4, -3), abs=0.6)


@pytest.mark.parametrize("seed", range(3))
def test_a_wider_family_fits_at_least_as_well(seed):
    draws = np.random.default_rng(seed).lognormal(0, 0.7, 500)
    best = {
        noise: fit(draws, noise=noise, location_penalty=1, scale_penalty=1)[1].final.penalized_loglik
        for noise in ("gaussian", "student_t", "skew_normal", "skew_t")
    }
    assert best["gaussian"] < min(best["student_t"], best["skew_normal"])
    assert best["skew_t"] > max(best["student_t"], best["skew_normal"])


@pytest.mark.parametrize("parents", [1, 2])
def test_a_constant_gaussian_scale_is_the_residuals_spread(parents):
    draws = np.random.default_rng(0).normal(size=400)
    problem, found = fit(draws, parents, noise="gaussian", constant_scale=True)
    assert np.ptp(problem.design.predict(found.final.theta)[SCALE]) < 1e-12
    assert np.mean(problem.residuals(found.final.theta) ** 2) == pytest.approx(1, abs=1e-4)


def test_a_constant_scale_works_with_the_papers_algorithm():
    draws = np.random.default_rng(0).gamma(3, size=200)
    settings = {"constant_scale": True, "location_penalty": 1.0, "location_size": 6}
    _, newton = fit(draws, **settings)
    _, evolved = fit(draws, solver=Solver(heuristic="cma", refinement="ecm", generations=300), **settings)
    assert evolved.final.penalized_loglik == pytest.approx(newton.final.penalized_loglik, abs=0.1)


def test_fixed_penalties_are_not_searched():
    draws = np.random.default_rng(0).normal(size=200)
    _, found = fit(draws, location_penalty=300, scale_penalty=0.5)
    assert not found.trials
    assert [*found.penalties.location, *found.penalties.scale] == pytest.approx([300, 0.5])
    _, found = fit(draws, location_penalty=300)
    assert len({trial.logs[0] for trial in found.trials}) == 1 < len({t.logs[1] for t in found.trials})


@pytest.mark.parametrize("method", [SkewD, SkewDMV, SkewDMVOracle])
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"scale_size": 1}, "constant_scale=true"),
        ({"location_size": "abc"}, "location_size must be a whole number"),
        ({"folds": -3}, "folds must be a whole number from 2"),
        ({"noise": "cauchy"}, "skew_normal, gaussian, student_t, skew_t"),
        ({"marginal": "flow"}, "gaussian, kde, log_spline"),
        ({"scale_penalty": 0}, "positive"),
        ({"noise": "skew_t", "solver": Solver.named("cma-ecm")}, "only skew-normal noise"),
    ],
)
def test_unusable_settings_are_refused_when_the_method_is_made(method, settings, message):
    with pytest.raises(InputError, match=message):
        method(**settings)


def test_each_added_setting_has_results_of_its_own():
    changes = [{}, {"noise": "gaussian"}, {"constant_scale": True}, {"marginal": "kde"}, {"scale_penalty": 1}]
    for method in (SkewD, SkewDMV):
        assert len({method_digest(method(**change)) for change in changes}) == len(changes)


def test_the_marginal_changes_only_the_likelihood_rule():
    pair = skew_noise_classes(n=300, pairs=1)[0].items[0]
    plain, kde, spline = (
        SkewD(marginal=m).score(pair.x, pair.y, 0) for m in ("gaussian", "kde", "log_spline")
    )
    assert kde["SkewD-LL"] == plain["SkewD-LL (KDE)"] != spline["SkewD-LL"] != plain["SkewD-LL"]
    assert plain["SkewD-IT"] == kde["SkewD-IT"] == spline["SkewD-IT"]


def test_independence_orients_two_nodes_as_the_pair_rule_does():
    oracle = SkewDMVOracle(orient_by="independence", location_size=14, folds=8)
    assert oracle.rows == ("SkewD-MV-O",)
    for pair in skew_noise_classes(n=80, pairs=10, noise="T:3")[1].items:
        graph = Graph(1, np.column_stack([pair.x, pair.y]), np.array([[0, 1], [0, 0]], np.int8))
        found = oracle.run(graph, 0)["SkewD-MV-O"]["adjacency"]
        assert found[0][1] == (SkewD().score(pair.x, pair.y, 0)["SkewD-IT"] > 0)


def test_the_node_model_of_a_graph_follows_the_settings(monkeypatch):
    problems, estimate = [], ModelSettings.estimate
    monkeypatch.setattr(ModelSettings, "estimate", lambda m, p, s: problems.append(p) or estimate(m, p, s))
    graph = random_graphs(3, edges=1, n=200, graphs=1).items[0]
    SkewDMVOracle(location_size=5, scale_size=4, noise="skew_t").run(graph, 0)
    assert {(p.basis.location_size, p.basis.scale_size, p.basis.n_shapes) for p in problems} == {(5, 4, 2)}
