"""CAREFL as the paper very likely ran it: by the original's stand-alone runner, with the cause given first."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from skewd.arrays import FloatArray, standardise
from skewd.datasets.items import Item, Pair
from skewd.methods.base import Outcome

from ._checks import require_usable
from ._optimisers import TorchStream
from .carefl import Carefl

_TORCH_SEED = 0


@dataclass(frozen=True)
class CareflRunner(Carefl):
    """Only the model x -> y has the scale c, and so low a rate cannot undo its start. The column order matters."""

    rows: ClassVar[tuple[str, ...]] = ("CAREFL (runner)",)

    rate: float = 1e-4
    weight_decay: float = 1e-5

    def score(self, x: FloatArray, y: FloatArray, seed: int) -> dict[str, float]:
        require_usable("CAREFL", x, y)
        x = standardise(x)
        y = standardise(y)
        forward = self.held_out_loglik(x, y, seed)
        backward = self.held_out_loglik(y, x, seed, with_c=False)
        return {self.rows[0]: forward - backward}

    def run(self, item: Item, seed: int) -> Outcome:
        """Give the cause first, as the authors did. No other method is told the truth about a pair."""
        assert isinstance(item, Pair)
        (row,) = self.rows
        if item.x_is_cause:
            return {row: {"score": self.score(item.x, item.y, seed)[row]}}
        return {row: {"score": -self.score(item.y, item.x, seed)[row]}}

    def initial_weights(self, depth: int, rng: np.random.Generator, with_c: bool = True) -> FloatArray:
        """Start every fit from PyTorch's seed 0, which puts the first layer's c at 1.541."""
        stream = TorchStream(_TORCH_SEED)

        def network() -> list[float]:
            return [*stream.linear_layer(1, self.hidden_units), *stream.linear_layer(self.hidden_units, 1)]

        def layer() -> list[float]:
            if not with_c:
                return [0.0, *network(), *network()]
            c = stream.normal()
            stream.normal()  # a shift, which the original draws and then replaces by c
            return [c, *network(), *network()]

        return np.array([layer() for _ in range(depth)])
