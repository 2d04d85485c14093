import numpy as np
import pytest

from skewd import DirectionResult, GraphResult
from skewd.graphs.finding import Edge


@pytest.fixture
def make_pair():
    def make(**changes):
        fields = {
            "direction": "y->x",
            "score": -0.0125,
            "rule": "it",
            "names": ("temperature", "altitude"),
            "reason": None,
            "evidence": {"ll": 1234.4, "it": -0.0125},
            "residual_pvalues": {"x->y": 1e-9, "y->x": 0.4321},
            "n": 1200,
            "n_dropped": 3,
            "warnings": ("Mind the gap.",),
            "stability": 0.85,
            "n_bootstrap": 40,
            "models": {},
            "x": np.arange(5.0),
            "y": np.arange(5.0) ** 2,
        }
        return DirectionResult(**fields | changes)

    return make


@pytest.fixture
def make_graph():
    """a -> b -> c and a -> c, and d alone."""

    def make(names=("a", "b", "c", "d")):
        a, b, c, _ = names
        edges = (
            Edge(a, b, "likelihood", 12.5, 80.0),
            Edge(a, c, "given"),
            Edge(b, c, "pc", gain=np.inf, confirmed=True),
        )
        adjacency = np.zeros((4, 4), np.int8)
        adjacency[[0, 0, 1], [1, 2, 2]] = 1
        return GraphResult(adjacency, adjacency | adjacency.T, tuple(names), edges, "score", 300, 0, ())

    return make
