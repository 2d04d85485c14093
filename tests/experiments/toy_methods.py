"""Methods for testing the harness. Worker processes import them too, so this folder is put on their path."""

import os
import time
import uuid
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from skewd.methods.base import GraphMethod, Method, PairMethod


@dataclass(frozen=True)
class Toy(Method):
    """Scores by a difference of means. The files in ``folder`` steer it, and it leaves one there per call.

    While ``hold`` exists, pairs after the third wait. While ``fail`` exists, even pairs raise.
    """

    rows = ("Toy",)

    folder: str
    factor: float = 1.0

    def run(self, item, seed):
        folder = Path(self.folder)
        (folder / f"call-{item.number}-{os.getpid()}-{uuid.uuid4().hex}").touch()
        deadline = time.monotonic() + 300
        while item.number > 3 and (folder / "hold").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        if item.number % 2 == 0 and (folder / "fail").exists():
            raise ArithmeticError("an even pair")
        score = self.factor * float(item.x.mean() - item.y.mean()) + seed
        return {"Toy": {"score": score, "curves": {"forward/climb": [(0, -3.0), (5, -1.0)]}}}


@dataclass(frozen=True)
class Chaotic(PairMethod):
    """Amplifies a rounding error in its data to the size of its score."""

    rows = ("Chaotic",)

    def score(self, x, y, seed):
        return {"Chaotic": float(np.sin(1e12 * x.sum()))}


@dataclass(frozen=True)
class Constant(PairMethod):
    rows = ("Constant",)

    value: float

    def score(self, x, y, seed):
        return {"Constant": self.value}


@dataclass(frozen=True)
class Fatal(PairMethod):
    """Ends its process, as the system does when memory runs out."""

    rows = ("Fatal",)

    def score(self, x, y, seed):
        os._exit(1)


@dataclass(frozen=True)
class Chain(GraphMethod):
    """Joins the columns in order, and the last to the first if ``closed``."""

    rows = ("Chain",)

    closed: bool = False

    def discover(self, table, seed):
        adjacency = np.eye(table.shape[1], k=1, dtype=np.int8)
        adjacency[-1, 0] = self.closed
        return {"Chain": adjacency}
