"""SkewD-MV, the paper's method for graphs: an equivalence class, then its most likely orientation."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from skewd.arrays import Adjacency, FloatArray
from skewd.errors import InputError
from skewd.graphs.finding import Edge, FoundGraph, in_column_order
from skewd.graphs.mv.likelihoods import Likelihoods, NodeModel
from skewd.graphs.mv.orient import Orientations
from skewd.graphs.structure import edges_on_cycles
from skewd.numerics.canonical import CanonicalTable
from skewd.prepare.knowledge import Knowledge

PC_ROWS = 1000
MAX_PC_COLUMNS = 30


@dataclass(frozen=True)
class PcSettings:
    """How PC estimates the class.

    PC's orientations depend on the order of the columns. It gets them sorted by their content, or, with
    ``keeps_order``, as they come, which is how the authors ran it.
    """

    test: str
    alpha: float
    max_rows: int
    keeps_order: bool = False


class ClassOrienter:
    """The class of one table, given or from PC. Its orientations under several marginals share their fits."""

    def __init__(
        self,
        table: FloatArray,
        names: tuple[str, ...],
        source: PcSettings | Adjacency,
        strict: bool,
        model: NodeModel,
        seed: int,
        n_jobs: int = 1,
        knowledge: Knowledge | None = None,
    ) -> None:
        self._table = CanonicalTable.of(table)
        self._knowledge = (knowledge or Knowledge.none(len(names))).among(self._table.order)
        self._original_names = names
        self._names = [names[j] for j in self._table.order]
        self._warnings: list[str] = []
        self._source: Literal["pc", "given"]
        if isinstance(source, PcSettings):
            self._source = "pc"
            cpdag = self._run_pc(source, seed)
        else:
            self._source = "given"
            cpdag = self._table.to_canonical(source)
        cpdag, fixed = self._obey_knowledge(cpdag)
        self._candidates = Orientations(cpdag, strict, fixed)
        self._warn_of_repairs()
        self._likelihoods = Likelihoods(self._table.values, model, seed, n_jobs)

    @property
    def n_parent_sets(self) -> int:
        """How many conditional models the candidates need: the paper's parent-child configurations."""
        return sum(1 for _, parents in self._candidates.families if parents)

    def orient(self, marginal: str) -> FoundGraph:
        """Return the most likely candidate. ``marginal`` is the density of a node without parents."""
        dag, margins = self._candidates.best(self._likelihoods.of(self._candidates.families, marginal))
        edges = [self._edge(a, b, margins.get((a, b))) for a, b in np.argwhere(dag).tolist()]
        return FoundGraph(
            dag=self._table.to_original(dag),
            cpdag=self._table.to_original(self._candidates.cpdag),
            edges=in_column_order(edges, self._original_names),
            warnings=tuple(self._warnings),
        )

    def orient_by_independence(self) -> Adjacency:
        """Return the candidate whose residuals depend least on their parents."""
        dag, _ = self._candidates.best(self._likelihoods.independence(self._candidates.families))
        return self._table.to_original(dag)

    def _edge(self, cause: int, effect: int, margin: float | None) -> Edge:
        ends = (self._names[cause], self._names[effect])
        if margin is None:
            return Edge(*ends, "given" if self._knowledge.directs(cause, effect) else self._source)
        return Edge(*ends, "likelihood", margin if math.isfinite(margin) else None)

    def _run_pc(self, settings: PcSettings, seed: int) -> Adjacency:
        n, d = self._table.values.shape
        if d > MAX_PC_COLUMNS:
            raise InputError(
                f"PC is limited to {MAX_PC_COLUMNS} columns, not {d}. Use fewer, or the score-based search."
            )
        from skewd.graphs.mv.pc import pc_class

        order = self._table.positions if settings.keeps_order else np.arange(d)
        found = pc_class(self._table.values[:, order], settings.test, settings.alpha, settings.max_rows, seed)
        for collider in found.overruled:
            a, b, c = order[list(collider)]
            self._warnings.append(
                f"PC's tests suggest {self._names[a]} → {self._names[b]} ← {self._names[c]}, which conflicts "
                "with a collider that it had already placed; the earlier one stands."
            )
        if n > settings.max_rows:
            self._warnings.append(
                f"PC's tests used a random {settings.max_rows:,} of the {n:,} rows; the fits used all."
            )
        places = np.argsort(order)
        return found.cpdag[np.ix_(places, places)]

    def _obey_knowledge(self, cpdag: Adjacency) -> tuple[Adjacency, Adjacency]:
        """Add, direct and remove edges as the user's knowledge demands. Return the class, and the edges so fixed."""
        required = self._knowledge.required
        possible = (cpdag | cpdag.T | required) & (1 - self._knowledge.forbidden) & (1 - required.T)
        fixed = possible & (1 - possible.T)
        obeying = fixed | cpdag & possible & possible.T
        while (on_cycles := edges_on_cycles(fixed) & (required == 0)).any():
            a, b = np.argwhere(on_cycles)[0]
            fixed[a, b] = obeying[a, b] = 0
            self._warnings.append(
                f"The class links {self._names[a]} and {self._names[b]}, but one direction is forbidden and the "
                "other would close a cycle, so the edge was removed."
            )
        return obeying, fixed

    def _warn_of_repairs(self) -> None:
        if self._candidates.freed:
            cycle = ", ".join(f"{self._names[a]} → {self._names[b]}" for a, b in self._candidates.freed)
            self._warnings.append(
                f"The class has a directed cycle ({cycle}); the likelihood oriented those edges afresh."
            )
        if self._candidates.relaxed:
            self._warnings.append(
                "Part of the class cannot be oriented without a new collider; any acyclic orientation was "
                "allowed there."
            )
