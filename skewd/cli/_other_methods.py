"""Run any method of the comparison on the user's columns, for ``--method``.

The answer takes the form of SkewD's own, with the method's name in place of the rule or search.
"""

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout

import numpy as np
import pandas as pd

from skewd.api.graph_result import GraphResult
from skewd.api.pair_result import DirectionResult
from skewd.cli._choose import Selection
from skewd.errors import InputError
from skewd.experiments.registry import load_method
from skewd.graphs.finding import Edge
from skewd.methods.base import GraphMethod, PairMethod
from skewd.pairs.finding import Direction
from skewd.prepare.columns import columns_of_pair, columns_of_table
from skewd.prepare.pair import prepare_pair
from skewd.prepare.rows import continuous_rows


def run_on_pair(name: str, selection: Selection, seed: int) -> DirectionResult:
    """Return the direction that a method finds."""
    method, row = load_method(name, PairMethod)
    assert isinstance(method, PairMethod)
    x, y = selection.cells().values()
    pair = prepare_pair(columns_of_pair(x, y, selection.names, None, selection.types), only_continuous=True)
    with _running(row):
        score = float(method.score(pair.x, pair.y, seed)[row])
    if not math.isfinite(score):
        raise InputError(f"{row} gives no finite score on these data; try another method")
    direction: Direction = "x->y" if score > 0 else "y->x" if score < 0 else "undecided"
    forced = f"{row} picks a direction even where the data cannot tell; run without --method to check."
    return DirectionResult(
        direction=direction,
        score=score,
        rule=row,
        names=pair.names,
        reason=None if score else f"{row} scores both directions alike.",
        evidence={row: score},
        residual_pvalues={},
        n=len(pair.x),
        n_dropped=pair.n_dropped,
        warnings=(*pair.warnings, forced) if score else tuple(pair.warnings),
        stability=None,
        n_bootstrap=0,
        models={},
        x=pair.x,
        y=pair.y,
        types=pair.types,
    )


def run_on_table(name: str, selection: Selection, seed: int) -> GraphResult:
    """Return the graph that a method finds."""
    method, row = load_method(name, GraphMethod)
    assert isinstance(method, GraphMethod)
    columns = columns_of_table(pd.DataFrame(selection.cells()), selection.types)
    table = continuous_rows(columns)
    with _running(row):
        adjacency = np.asarray(method.discover(table.values, seed)[row], dtype=np.int8)
    return GraphResult(
        adjacency=adjacency,
        cpdag=adjacency,
        names=selection.names,
        edges=tuple(
            Edge(selection.names[i], selection.names[j], "likelihood") for i, j in np.argwhere(adjacency)
        ),
        search=row,
        n=len(table.values),
        n_dropped=table.n_dropped,
        warnings=tuple(table.warnings),
        types={column.name: column.type for column in columns},
    )


@contextmanager
def _running(row: str) -> Iterator[None]:
    """Keep a method's chatter off standard output, and report its failure, which may be any exception."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{row} failed on these data ({type(error).__name__}: {error})") from error
