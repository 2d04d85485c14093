"""The names in ``skewd.__all__``, with their arguments and attributes."""

import inspect
import json
import re
from dataclasses import dataclass, replace

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats
from sklearn.base import clone
from sklearn.metrics import r2_score

import skewd

REQUIRED = inspect.Parameter.empty
SOLVER_DEFAULTS = {
    "penalty_search": "pattern",
    "fold_fits": "newton",
    "heuristic": "newton",
    "refinement": "none",
    "rho_step": "newton",
    "floor": False,
    "search_calls": 20,
    "search_initial": 10,
    "population": 32,
    "generations": 1500,
    "patience": 200,
    "fold_starts": 2,
    "ecm_iterations": 1000,
}
DIRECTION_FIELDS = [
    *("direction", "score", "rule", "names", "reason", "evidence", "residual_pvalues", "n", "n_dropped"),
    *("warnings", "stability", "n_bootstrap", "models", "x", "y"),
]
GRAPH_FIELDS = ["adjacency", "cpdag", "names", "edges", "search", "n", "n_dropped", "warnings"]


def required(*names):
    return dict.fromkeys(names, REQUIRED)


#: For each callable, the defaults of the arguments that may go by position, in order, and of the others.
SIGNATURES = {
    "infer_direction": (
        required("x", "y") | {"rule": "auto"},
        {"names": None, "bootstrap": 0, "progress": None, "solver": "newton", "random_state": 0},
    ),
    "discover_graph": (
        required("X") | {"search": "score"},
        {
            "cpdag": None,
            "forbidden": (),
            "required": (),
            "marginal": None,
            "orientations": "acyclic",
            "ci_test": "fast-kci",
            "alpha": 0.05,
            "pc_rows": 1000,
            "solver": "newton",
            "n_jobs": -1,
            "random_state": 0,
        },
    ),
    "hsic_test": (required("a", "b"), {}),
    "SkewNormalRegressor": (
        {"location_penalty": None, "scale_penalty": None, "solver": "newton", "random_state": 0},
        {"location_size": 14, "scale_size": 7, "cv": 8},
    ),
    "SkewNormalRegressor.fit": (required("self", "X", "y"), {}),
    "SkewNormalRegressor.predict": (required("self", "X"), {}),
    "SkewNormalRegressor.predict_std": (required("self", "X"), {}),
    "SkewNormalRegressor.predict_location": (required("self", "X"), {}),
    "SkewNormalRegressor.predict_scale": (required("self", "X"), {}),
    "SkewNormalRegressor.predict_quantile": (required("self", "X", "q"), {}),
    "SkewNormalRegressor.residuals": (required("self", "X", "y"), {}),
    "SkewNormalRegressor.log_density": (required("self", "X", "y"), {}),
    "Solver": (SOLVER_DEFAULTS, {}),
    "Solver.named": (required("solver"), {}),
    "DirectionResult": (required(*DIRECTION_FIELDS), {}),
    "DirectionResult.plot": (required("self") | {"path": None}, {}),
    "GraphResult": (required(*GRAPH_FIELDS), {}),
    "GraphResult.plot": (required("self") | {"path": None}, {}),
    "PairMethod.score": (required("self", "x", "y", "seed"), {}),
    "PairMethod.run": (required("self", "item", "seed"), {}),
    "GraphMethod.discover": (required("self", "table", "seed"), {}),
    "GraphMethod.run": (required("self", "item", "seed"), {}),
}


@pytest.fixture(scope="module")
def direction(chain):
    return skewd.infer_direction(chain["a"], chain["b"])


@pytest.fixture(scope="module")
def graph(chain):
    return skewd.discover_graph(chain)


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_names():
    released = {name.partition(".")[0] for name in SIGNATURES} | {"InputError"}
    assert released <= set(skewd.__all__)
    assert all(callable(getattr(skewd, name)) for name in released)
    assert isinstance(skewd.__version__, str)


@pytest.mark.parametrize("name", SIGNATURES)
def test_arguments_keep_their_names_positions_and_defaults(name):
    by_position, by_keyword = SIGNATURES[name]
    released = by_position | by_keyword
    function = skewd
    for part in name.split("."):
        function = getattr(function, part)
    signature = inspect.signature(function)

    assert list(signature.bind(*by_position).arguments) == list(by_position)
    assert signature.bind(**released).arguments == released
    assert {key: signature.parameters[key].default for key in released} == released


def test_unusable_input_raises_a_value_error():
    assert issubclass(skewd.InputError, ValueError)
    with pytest.raises(skewd.InputError):
        skewd.infer_direction([1.0, 2.0], [1.0, 2.0, 3.0])
    with pytest.raises(skewd.InputError):
        skewd.discover_graph(np.ones((50, 3)))
    with pytest.raises(skewd.InputError):
        skewd.Solver(heuristic="guess")


@pytest.mark.parametrize("rule", ["auto", "ll", "it", "kde"])
def test_infer_direction_takes_every_argument(chain, rule):
    calls = []
    result = skewd.infer_direction(
        x=chain["a"].to_list(),
        y=chain[["b"]].to_numpy(),
        rule=rule,
        names=("dose", "response"),
        bootstrap=2,
        progress=lambda done, total: calls.append((done, total)),
        solver=skewd.Solver(),
        random_state=None if rule == "ll" else 1,
    )
    assert result.rule == rule
    assert rule in result.evidence
    assert result.names == ("dose", "response")
    assert result.n_bootstrap == 2
    assert (result.cause, result.effect) == ("dose", "response")
    assert result.stability in ((0.5, 1) if rule == "it" else (1,))  # on 75 rows, that rule can miss
    assert calls[-1] == (2, 2)


def test_direction_result(direction, chain):
    assert isinstance(direction, skewd.DirectionResult)
    assert (direction.direction, direction.cause, direction.effect, direction.reason) == (
        "x->y",
        "a",
        "b",
        None,
    )
    assert isinstance(direction.score, float)
    assert direction.score == direction.evidence["auto"] > 0
    assert direction.rule == "auto"
    assert direction.names == ("a", "b")
    assert all(isinstance(score, float) for score in direction.evidence.values())
    assert direction.rules_agree == all(score > 0 for score in direction.evidence.values())
    assert 0 <= direction.residual_pvalues["y->x"] < 0.05 < direction.residual_pvalues["x->y"] <= 1
    assert (direction.n, direction.n_dropped) == (len(chain), 0)
    assert isinstance(direction.warnings, tuple)
    assert direction.stability is None
    assert direction.n_bootstrap == 0
    assert np.array_equal(np.column_stack([direction.x, direction.y]), chain[["a", "b"]])
    assert all(isinstance(model, skewd.SkewNormalRegressor) for model in direction.models.values())
    mean_at_half = np.tanh(1) + 0.2
    assert direction.models["x->y"].predict([[0.5]]) == pytest.approx([mean_at_half], abs=0.1)
    assert direction.models["y->x"].predict([[0.2]]) == pytest.approx([0], abs=0.15)


def test_independent_variables_are_undecided_and_gaps_are_counted():
    x, y = np.random.default_rng(1).uniform(size=(2, 100))
    x[:3] = np.nan
    result = skewd.infer_direction(x, y)
    assert (result.direction, result.cause, result.effect) == ("undecided", None, None)
    assert result.reason
    assert (result.n, result.n_dropped) == (97, 3)


def test_swapping_the_variables_negates_the_score(direction, chain):
    assert skewd.infer_direction(chain["b"], chain["a"], "auto").score == pytest.approx(-direction.score)


def test_graph_result(graph, chain):
    assert isinstance(graph, skewd.GraphResult)
    assert graph.names == ("a", "b", "c")
    assert graph.search == "score"
    assert graph.adjacency.shape == graph.cpdag.shape == (3, 3)
    assert graph.n + graph.n_dropped == len(chain)
    assert isinstance(graph.warnings, tuple)

    edges = {(graph.names[i], graph.names[j]) for i, j in np.argwhere(graph.adjacency == 1)}
    assert edges == {("a", "b"), ("b", "c")}
    assert {(edge.cause, edge.effect) for edge in graph.edges} == edges
    assert set(graph.to_edge_list()) == edges
    assert set(re.findall(r'"(.)" -> "(.)"', graph.to_dot())) == edges
    network = graph.to_networkx()
    assert isinstance(network, nx.DiGraph)
    assert set(network.edges) == edges
    for edge in graph.edges:
        assert edge.oriented_by == "likelihood"
        assert min(edge.margin, edge.gain) > 0
        for key in ("oriented_by", "margin", "gain"):
            assert network.edges[edge.cause, edge.effect].get(key) == getattr(edge, key)


@pytest.mark.parametrize(("kind", "fields"), [("direction", DIRECTION_FIELDS), ("graph", GRAPH_FIELDS)])
def test_results_show_themselves(kind, fields, request, tmp_path):
    result = request.getfixturevalue(kind)
    assert "a → b" in str(result)
    assert type(result).__name__ in repr(result)
    assert re.search(r"<table.*a → b.*</table>", result._repr_html_(), re.DOTALL)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["n"] == result.n
    assert isinstance(result.plot(), Figure)
    assert isinstance(result.plot(path=tmp_path / "plot.svg"), Figure)
    assert "<svg" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    rebuilt = type(result)(*(getattr(result, name) for name in fields))
    assert "a → b" in str(rebuilt)


def test_discover_graph_obeys_constraints_by_name_and_position(chain):
    graph = skewd.discover_graph(X=chain, forbidden=[("a", "b")], required=[(2, 0)], n_jobs=1, random_state=1)
    assert ("a", "b") not in graph.to_edge_list()
    assert {(edge.cause, edge.effect): edge.oriented_by for edge in graph.edges}["c", "a"] == "given"


@pytest.mark.parametrize(
    ("ci_test", "marginal", "orientations"), [("fast-kci", "gaussian", "acyclic"), ("kci", "kde", "strict")]
)
def test_discover_graph_by_pc(chain, ci_test, marginal, orientations):
    graph = skewd.discover_graph(
        chain[["a", "b"]].to_numpy(),
        "pc",
        marginal=marginal,
        orientations=orientations,
        ci_test=ci_test,
        alpha=0.01,
        pc_rows=100,
        solver=skewd.Solver(),
    )
    assert graph.search == "pc"
    assert graph.names == ("x0", "x1")
    assert graph.to_edge_list() == [("x0", "x1")]


def test_discover_graph_orients_a_given_class(chain):
    cpdag = np.array([[0, 1, 0], [1, 0, 1], [0, 0, 0]])
    graph = skewd.discover_graph(chain, cpdag=cpdag)
    assert graph.search == "given"
    assert np.array_equal(graph.cpdag, cpdag)
    assert sorted(edge.oriented_by for edge in graph.edges) == ["given", "likelihood"]


def test_regressor(chain):
    X = chain[["a", "c"]]
    y = chain["b"]
    model = skewd.SkewNormalRegressor(None, [1.0, 2.0], "newton", 1, location_size=6, scale_size=4, cv=2)
    assert clone(model).set_params(cv=3).get_params()["cv"] == 3
    assert model.fit(X=X, y=y) is model

    assert isinstance(model.shape_, float)
    assert model.penalized_loglik_ < model.loglik_
    assert model.location_penalty_.shape == (2,)
    assert model.scale_penalty_ == pytest.approx([1, 2])
    assert model.search_trace_.shape[1] == 5
    assert model.n_features_in_ == 2
    assert list(model.feature_names_in_) == ["a", "c"]
    estimate = list(model.stages_.values())[-1]
    assert estimate.theta.ndim == np.ndim(estimate.trace) == 1
    assert estimate.penalized_loglik == pytest.approx(
        model.penalized_loglik_ + len(y) * np.log(y.std(ddof=0)), abs=1
    )
    assert estimate.converged

    law = stats.skewnorm(model.shape_, model.predict_location(X), model.predict_scale(X))
    assert model.predict(X) == pytest.approx(law.mean())
    assert model.predict_std(X) == pytest.approx(law.std())
    assert model.predict_quantile(X, 0.5) == pytest.approx(law.median())
    assert model.predict_quantile(X, q=[0.1, 0.9]) == pytest.approx(
        np.column_stack([law.ppf(0.1), law.ppf(0.9)])
    )
    assert model.log_density(X, y) == pytest.approx(law.logpdf(y))
    noise = (y - model.predict_location(X)) / model.predict_scale(X)
    assert model.residuals(X, y) == pytest.approx(noise.to_numpy())
    assert model.log_density(X, y).sum() == pytest.approx(model.loglik_)
    assert model.score(X, y) == pytest.approx(r2_score(y, law.mean()))
    assert model.score(X, y) > 0.8


@pytest.mark.parametrize(
    "stages",
    [
        {"penalty_search": "bayes", "fold_fits": "heuristic", "heuristic": "cma", "refinement": "newton"},
        {"heuristic": "cmaes", "refinement": "ecm", "rho_step": "cma", "floor": True},
    ],
)
@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
def test_every_stage_of_a_solver_runs(chain, stages):
    budgets = {"search_calls": 2, "search_initial": 2, "population": 6, "generations": 3, "patience": 2}
    solver = skewd.Solver(**stages, **budgets, fold_starts=1, ecm_iterations=1)
    random_state = np.random.RandomState(0)
    model = skewd.SkewNormalRegressor(solver=solver, random_state=random_state, cv=2)
    without_a_cause = stats.norm(chain["b"].mean(), chain["b"].std()).logpdf(chain["b"]).sum()
    assert model.fit(chain[["a"]], chain["b"]).loglik_ > without_a_cause


def test_solver_presets():
    solver = skewd.Solver(*SOLVER_DEFAULTS.values())
    assert {name: getattr(solver, name) for name in SOLVER_DEFAULTS} == SOLVER_DEFAULTS
    assert skewd.Solver.named("newton") == solver
    assert skewd.Solver.named(solver) is solver
    assert skewd.Solver.named("cma-ecm").refinement == "ecm"
    assert replace(solver, population=8).population == 8


def test_hsic_test(chain):
    result = skewd.hsic_test(a=chain["a"], b=chain["b"])
    statistic, pvalue = result
    assert result.statistic == statistic > 0
    assert 0 <= result.pvalue == pvalue < 1e-6
    assert 0.05 < skewd.hsic_test(chain["a"], chain["b"] - np.tanh(2 * chain["a"])).pvalue <= 1


def test_a_method_needs_only_its_rows_and_one_function():
    @dataclass(frozen=True)
    class First(skewd.PairMethod):
        rows = ("First",)

        def score(self, x, y, seed):
            return {"First": 1.0}

    @dataclass(frozen=True)
    class Empty(skewd.GraphMethod):
        rows = ("Empty",)

        def discover(self, table, seed):
            return {"Empty": np.zeros((table.shape[1], table.shape[1]), dtype=np.int8)}

    assert First().version == Empty().version == 1


def test_the_imports_in_the_recipe_for_a_new_method():
    from skewd.arrays import FloatArray  # noqa: F401
    from skewd.baselines._checks import require_usable  # noqa: F401
    from skewd.methods.base import GraphMethod, PairMethod

    assert PairMethod is skewd.PairMethod
    assert GraphMethod is skewd.GraphMethod
