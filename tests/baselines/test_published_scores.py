"""Our scores against those released with the LOCI and ROCHE papers."""

import pandas as pd
import pytest

from skewd.baselines import cam, grci, igci, loci, qccd, resit, roche
from skewd.datasets.benchmarks import load_benchmark

#: Each method with its relative and absolute tolerance.
CASES = [
    (igci.Igci, 1e-9, 0),
    (grci.Grci, 1e-6, 0),
    (cam.Cam, 1e-4, 0),
    (resit.Resit, 2e-2, 0),
    (qccd.Qccd, 0, 4e-4),
    (loci.Loci, 5e-2, 0),
    (roche.Roche, 5e-2, 0),
]


@pytest.fixture(scope="module")
def published(reference):
    return pd.read_csv(reference / "published_scores.csv").set_index(["benchmark", "pair", "method"])["score"]


@pytest.fixture(scope="module", params=["AN", "LS", "SIM"])
def benchmark(request, mirror):
    return load_benchmark(request.param)


@pytest.mark.parametrize(("method", "relative", "absolute"), CASES)
def test_the_first_pair_gets_the_published_score(published, benchmark, method, relative, absolute):
    pair = benchmark.items[0]
    for row, score in method().score(pair.x, pair.y, seed=0).items():
        if row != "IGCI-G-std":  # never published
            expected = published[benchmark.name, pair.number, row] * (1 if pair.x_is_cause else -1)
            assert score == pytest.approx(expected, rel=relative, abs=absolute)
