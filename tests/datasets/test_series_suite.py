import numpy as np
import pytest
from scipy.stats import ks_2samp

from skewd.baselines.graph_peers import PcmciPlus, VarLingam
from skewd.datasets.items import Graph
from skewd.datasets.mechanisms import draw_noise
from skewd.datasets.series_suite import LAGS, series_suite, simulate_series, window_graph
from skewd.errors import InputError
from skewd.experiments.config import compose_config, load_datasets
from skewd.experiments.registry import load_method
from skewd.experiments.runner import run_experiment
from skewd.experiments.scoring import Scorer
from skewd.graphs.structure import is_acyclic
from skewd.methods.skewd_search import SkewDSeries
from skewd.report import series
from skewd.report.document import Cell
from skewd.report.measures import Measures


def test_the_suite_is_seeded_and_its_edges_end_in_the_present():
    first, again, other = (series_suite(seed, series=3)[0].items for seed in (1, 1, 2))
    assert np.array_equal(first[2].table, again[2].table)
    assert not np.array_equal(first[2].table, other[2].table)
    for item in first:
        d = item.table.shape[1]
        assert item.truth.shape == ((LAGS + 1) * d,) * 2
        assert item.truth[:, :d].sum() == item.truth.sum() >= d
        assert is_acyclic(item.truth)


def test_a_rounding_error_in_the_noise_hardly_changes_a_series(monkeypatch):
    exact = series_suite(2027, series=12)[0].items  # the first draw of the twelfth is chaotic
    monkeypatch.setattr(
        "skewd.datasets.series_suite.draw_noise", lambda *arguments: draw_noise(*arguments) * (1 + 1e-15)
    )
    rounded = series_suite(2027, series=12)[0].items
    for one, other in zip(exact, rounded, strict=True):
        np.testing.assert_allclose(one.table, other.table, rtol=0, atol=1e-8)


def test_a_series_is_stationary_and_its_truth_names_the_right_columns_and_lags():
    table, truth = simulate_series(np.random.default_rng(0), 4, 6000)
    assert ks_2samp(table[:3000], table[3000:]).statistic.max() < 0.08
    window = np.hstack([table[LAGS - lag : len(table) - lag] for lag in range(LAGS + 1)])
    edges = np.argwhere(truth)

    def unexplained(effect, causes):
        steps = [window[:, [j]] > np.quantile(window[:, j], np.arange(1, 10) / 10) for j in causes]
        design = np.column_stack([np.ones(len(window)), window[:, 4 + effect], window[:, causes], *steps])
        return np.linalg.lstsq(design, window[:, effect])[1][0]

    for cause, effect in edges:
        others = [j for j in np.flatnonzero(truth[:, effect]) if j != cause]
        assert unexplained(effect, [*others, cause]) < 0.98 * unexplained(effect, others)


def test_a_wrong_lag_counts_in_the_summary_alone_and_a_columns_own_past_nowhere():
    item = Graph(1, np.zeros((30, 3)), window_graph([(0, 1, 2), (1, 2, 0)], 3, 2))
    scores = Scorer(item).graph_columns(window_graph([(0, 1, 1), (1, 2, 0), (2, 2, 1)], 3, 2))
    assert (scores["f1"], scores["precision"], scores["summary_f1"]) == (0.5, 0.5, 1.0)


def test_a_shortened_series_keeps_neighbouring_rows():
    overrides = ["experiment=series_peers", "scale=sample"]
    [(whole, _)] = load_datasets(compose_config([*overrides, "scale.max_rows=null"]))
    [(short, _)] = load_datasets(compose_config([*overrides, "scale.max_rows=100"]))
    assert np.array_equal(short.items[0].table, whole.items[0].table[:100])


@pytest.mark.parametrize(
    "method", [SkewDSeries(), PcmciPlus(), VarLingam()], ids=lambda method: method.rows[0]
)
def test_a_method_finds_linear_edges_at_their_lags(method):
    if getattr(method, "package_version", "built in") is None:
        pytest.skip(f"install {method.package}")
    table = np.random.default_rng(0).uniform(size=(1500, 3))
    table[2:, 0] += table[:-2, 2]
    table[:, 1] += table[:, 0]
    found = method.discover(table, 0)[method.rows[0]]
    assert np.array_equal(found, window_graph([(2, 0, 2), (0, 1, 0)], 3, LAGS))


def test_a_method_for_series_is_not_offered_for_a_users_table():
    with pytest.raises(InputError, match="Unknown method"):
        load_method("PCMCI+")


def test_the_report_has_our_row_and_says_how_to_get_a_missing_peer(tmp_path):
    methods = ("method=[skewd_series,pcmci_plus]", "+method.pcmci_plus.package_version=null")
    config = compose_config(
        ["experiment=series", "scale=sample", f"output={tmp_path}", "engine.workers=1", *methods]
    )
    results = run_experiment(config).results
    table = series.table(Measures(results, "graph"))
    (row,) = table.rows
    assert (row.label, row.cells[0]) == ("SkewD-Search", Cell(f"{results.tables['series']['f1'].max():.2f}"))
    assert "Not run: PCMCI+ needs the package tigramite" in " ".join(table.notes)
