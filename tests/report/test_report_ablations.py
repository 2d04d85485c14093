"""The figures on what the paper did not ask."""

import pytest

from skewd.experiments.config import build, compose_config, load_datasets
from skewd.report import ablations, paper
from skewd.report.further import further_tables
from skewd.report.measures import Measures

EXPERIMENTS = (
    "noise_models",
    "log_spline_marginal",
    "graphs_by_independence",
    "by_skewness",
    "by_sample_size",
)


def captions(results):
    _, *pictures = ablations.section(Measures(results, "pair"), Measures(results, "graph"))
    return {picture.name: picture.caption for picture in pictures}


@pytest.mark.parametrize("experiment", EXPERIMENTS)
def test_every_run_of_an_experiment_belongs_to_a_figure(experiment, pair_run, graph_run, results_of):
    config = compose_config([f"experiment={experiment}"])
    if "skew_grid" in config["dataset"]:
        config["dataset"]["skew_grid"]["pairs"] = 1
        datasets = [dataset.title for dataset, _ in load_datasets(config)]
    else:
        datasets = paper.GRAPH_SETS if "er6" in config["dataset"] else paper.SKEW_CLASSES
    rows = [row for section in config["method"].values() for row in build(section).rows]
    runs = [graph_run(m, d, [1]) if d in paper.GRAPH_SETS else pair_run(m, d) for m in rows for d in datasets]
    results = results_of(*runs, name=experiment)
    assert not any(t.rows for t in further_tables(Measures(results, "pair"), Measures(results, "graph")))


def test_the_captions_state_what_the_results_hold(pair_run, results_of):
    errors = {"SkewD-LL": 0, "SkewD-LL (Gaussian noise)": 20}
    results = results_of(*(pair_run(m, d, count) for m, count in errors.items() for d in paper.SKEW_CLASSES))
    by_size = {"LSs skewness=1.75 n=50": (30, 40, 45, 35), "LSs skewness=1.75": (0, 5, 10, 20)}
    runs = [
        pair_run(method, dataset, count)
        for dataset, counts in by_size.items()
        for method, count in zip(("SkewD-LL", "SkewD-IT", "ROCHE", "GRCI"), counts, strict=True)
    ]
    results.update(results_of(*runs, name="by_sample_size"))
    found = captions(results)
    assert "Gaussian noise does worse (-20.0 [" in found["noise-models"]
    assert "t noise was not run" in found["noise-models"]
    for words in ("At 50 rows, SkewD-LL is right on 70 %", "GRCI, on 65 %", "At 1000 rows", "ROCHE, on 90 %"):
        assert words in found["accuracy-by-sample-size"]
