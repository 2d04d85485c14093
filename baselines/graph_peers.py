"""Fast, widely used methods for graphs and series, each run from its own package on standardised columns."""

import sys
from abc import abstractmethod
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import metadata
from typing import ClassVar

import numpy as np

from skewd.arrays import Adjacency, FloatArray, standardise
from skewd.datasets.items import Item
from skewd.datasets.series_suite import LAGS, window_graph
from skewd.errors import InputError
from skewd.graphs.mv.orient import Orientations
from skewd.methods.base import GraphMethod, Outcome, SeriesMethod

from ._checks import require_usable


def _installed_version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None


class _Peer(GraphMethod):
    """A method from another package. If that is not installed, an experiment says so and goes on."""

    package: ClassVar[str]
    recipe: ClassVar[str] = "pip install ."
    #: As a setting it is part of each result's key, so installing or upgrading the package runs the method afresh.
    package_version: str | None

    @abstractmethod
    def _graph(self, table: FloatArray) -> Adjacency:
        """Return the package's answer, in which an undirected edge sets both entries."""

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        """Return a random DAG of the class that was found, so that an undirected edge is right half of the time."""
        require_usable(self.rows[0], *table.T, rows=20)
        if self.package_version is None:
            raise InputError(self._how_to_install())
        members = Orientations(self._graph(standardise(table)), strict=True)
        rng = np.random.default_rng(seed)
        return {self.rows[0]: members.best({family: rng.normal() for family in sorted(members.families)})[0]}

    def run(self, item: Item, seed: int) -> Outcome:
        if self.package_version is None:
            _say_once(self._how_to_install())
            return {self.rows[0]: {"skipped": self._how_to_install()}}
        return super().run(item, seed)

    def _how_to_install(self) -> str:
        return f"{self.rows[0]} needs the package {self.package}. In the checkout, run: {self.recipe}"


@cache
def _say_once(message: str) -> None:
    print(f"Skipped: {message}", file=sys.stderr)


@dataclass(frozen=True)
class Flop(_Peer):
    """FLOP (Wienöbst, Henckel and Weichwald 2025): a search over orders under the linear Gaussian BIC."""

    rows = ("FLOP",)
    package = "flopsearch"
    recipe = "pip install '.[flop]'"
    is_repeatable = False  # the package takes no seed for its restarts

    penalty: float = 2.0
    restarts: int = 20
    package_version: str | None = field(default_factory=partial(_installed_version, package))

    def _graph(self, table: FloatArray) -> Adjacency:
        import flopsearch

        return (np.asarray(flopsearch.flop(table, self.penalty, restarts=self.restarts)) != 0).astype(np.int8)


@dataclass(frozen=True)
class DirectLingam(_Peer):
    """DirectLiNGAM (Shimizu et al. 2011): linear relations with non-Gaussian noise."""

    rows = ("DirectLiNGAM",)
    package = "lingam"
    # lingam and pygam ask for an old SciPy, which DirectLiNGAM does not need. The extra has all else that they import.
    recipe = "pip install '.[lingam]' && pip install --no-deps lingam==1.13.0 pygam==0.12.0"

    package_version: str | None = field(default_factory=partial(_installed_version, package))

    def _graph(self, table: FloatArray) -> Adjacency:
        import lingam

        weights = np.asarray(lingam.DirectLiNGAM().fit(table).adjacency_matrix_)  # [effect, cause]
        return (weights.T != 0).astype(np.int8)


@dataclass(frozen=True)
class VarLingam(_Peer, SeriesMethod):
    """VARLiNGAM (Hyvärinen et al. 2010): a vector autoregression, and DirectLiNGAM on its residuals."""

    rows = ("VARLiNGAM",)
    package = DirectLingam.package
    recipe = DirectLingam.recipe

    lags: int = LAGS
    package_version: str | None = field(default_factory=partial(_installed_version, package))

    def _graph(self, table: FloatArray) -> Adjacency:
        import lingam

        # By default the package chooses fewer lags by the BIC, which lowers its F1 on our series.
        model = lingam.VARLiNGAM(self.lags, criterion=None).fit(table)
        weights = np.asarray(model.adjacency_matrices_)  # [lag, effect, cause]
        return window_graph(np.argwhere(weights.T).tolist(), table.shape[1], self.lags)


@dataclass(frozen=True)
class PcmciPlus(_Peer, SeriesMethod):
    """PCMCI+ (Runge 2020) with partial correlation: PC for series, with edges within a row too."""

    rows = ("PCMCI+",)
    package = "tigramite"
    recipe = "pip install '.[tigramite]'"

    lags: int = LAGS
    alpha: float = 0.01
    package_version: str | None = field(default_factory=partial(_installed_version, package))

    def _graph(self, table: FloatArray) -> Adjacency:
        from tigramite.data_processing import DataFrame
        from tigramite.independence_tests.parcorr import ParCorr
        from tigramite.pcmci import PCMCI

        search = PCMCI(DataFrame(table), ParCorr())
        marks = search.run_pcmciplus(tau_max=self.lags, pc_alpha=self.alpha)["graph"]  # [cause, effect, lag]
        is_edge = np.isin(marks, ("-->", "o-o", "x-x"))  # the last two are undirected
        return window_graph(np.argwhere(is_edge).tolist(), table.shape[1], self.lags)


@dataclass(frozen=True)
class LinearPc(_Peer):
    """causal-learn's stable PC with Fisher's z test."""

    rows = ("PC (linear)",)
    package = "causal-learn"

    alpha: float = 0.01
    package_version: str | None = field(default_factory=partial(_installed_version, package))

    def _graph(self, table: FloatArray) -> Adjacency:
        from skewd.graphs.mv.pc import pc_class

        return pc_class(table, "fisherz", self.alpha, max_rows=len(table), seed=0).cpdag


@dataclass(frozen=True)
class EmptyGraph(GraphMethod):
    """No edges: the SHD that a method must beat to be of any use."""

    rows = ("Empty graph",)

    def discover(self, table: FloatArray, seed: int) -> dict[str, Adjacency]:
        require_usable(self.rows[0], *table.T)
        return {self.rows[0]: np.zeros((table.shape[1],) * 2, np.int8)}
