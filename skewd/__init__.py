"""Tell cause from effect in location-scale noise models with skewed noise.

The names in ``__all__`` are the public interface. They load on first use, so that the command line starts
at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from skewd.imported import watch_imports

if TYPE_CHECKING:
    from skewd.api.direction import infer_direction
    from skewd.api.discover import discover_graph
    from skewd.api.graph_result import GraphResult
    from skewd.api.pair_result import DirectionResult
    from skewd.errors import InputError
    from skewd.graphs.finding import Edge
    from skewd.methods.base import GraphMethod, PairMethod
    from skewd.model.regressor import SkewNormalRegressor
    from skewd.model.solvers import Solver
    from skewd.stats.hsic import hsic_test

__version__ = "0.2.0"

__all__ = [
    "DirectionResult",
    "Edge",
    "GraphMethod",
    "GraphResult",
    "InputError",
    "PairMethod",
    "SkewNormalRegressor",
    "Solver",
    "discover_graph",
    "hsic_test",
    "infer_direction",
]

_MODULES = {
    "DirectionResult": "api.pair_result",
    "Edge": "graphs.finding",
    "GraphMethod": "methods.base",
    "GraphResult": "api.graph_result",
    "InputError": "errors",
    "PairMethod": "methods.base",
    "SkewNormalRegressor": "model.regressor",
    "Solver": "model.solvers",
    "discover_graph": "api.discover",
    "hsic_test": "stats.hsic",
    "infer_direction": "api.direction",
}

watch_imports()  # a stored result is filed under the source that computed it


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'skewd' has no attribute {name!r}")
    return getattr(import_module(f"skewd.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
