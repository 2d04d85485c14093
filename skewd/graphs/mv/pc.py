"""The equivalence class that causal-learn's stable PC estimates, and the conflicts found on the way."""

from dataclasses import dataclass

import numpy as np
from causallearn.search.ConstraintBased.PC import pc

from skewd.arrays import Adjacency, FloatArray
from skewd.stats import kci  # noqa: F401  (importing it registers "fast-kci" with causal-learn)


@dataclass(frozen=True, eq=False)
class PcClass:
    """PC's output. ``overruled`` has each collider a -> b <- c that its tests found but its graph lacks."""

    cpdag: Adjacency
    overruled: list[tuple[int, int, int]]


def pc_class(table: FloatArray, test: str, alpha: float, max_rows: int, seed: int) -> PcClass:
    """Run PC on at most ``max_rows`` random rows. An edge with two arrowheads counts as undirected."""
    if len(table) > max_rows:
        table = table[np.random.default_rng(seed).choice(len(table), max_rows, replace=False)]
    found = pc(table, alpha, test, stable=True, show_progress=False)
    marks = found.G.graph  # [i, j] is the mark at i: -1 for a tail, 1 for an arrowhead
    arrows = (marks == -1) & (marks.T == 1)
    overruled = [
        (int(a), int(b), int(c))
        for a, b, c in found.find_unshielded_triples()
        if a < c
        and all(b not in separator for separator in found.sepset[a, c])
        and not (arrows[a, b] and arrows[c, b])
    ]
    return PcClass(((marks != 0) & ~arrows.T).astype(np.int8), overruled)
