"""Methods for testing the harness. Worker processes import them too, so this folder is put on their path."""

import builtins
import os
import time
import uuid
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from skewd.datasets.items import Dataset, Pair
from skewd.methods.base import GraphMethod, Method, PairMethod


def whole_numbers():
    """Two pairs that are the same on every processor, to the last bit."""
    x = np.arange(60.0)
    pairs = (Pair(number, x, x * x + (x * 37) % (100 + number), True) for number in (1, 2))
    return Dataset("Whole numbers", tuple(pairs))


_ballast = []


def grow(_):
    """Take 400 MB at a process's second call, as loading a large library does, and return its id."""
    _ballast.append(np.ones(50_000_000) if len(_ballast) == 1 else None)
    time.sleep(1.1 if len(_ballast) == 2 else 0.1)  # joblib looks at most once a second
    return os.getpid()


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
class Wobbly(GraphMethod):
    """Joins the columns in order. Any rounding error in its data takes the first edge away."""

    rows = ("Wobbly",)

    total: float  # of the data as they are

    def discover(self, table, seed):
        adjacency = np.eye(table.shape[1], k=1, dtype=np.int8)
        adjacency[0, 1] = table.sum() == self.total
        return {"Wobbly": adjacency}


@dataclass(frozen=True)
class Wordy(Method):
    """Records more than a score."""

    rows = ("Wordy",)

    def run(self, item, seed):
        extras = {"confidence": 1 / 3, "reason": "skew", "sure": True, "parts": [1, 2], "limit": np.inf}
        return {"Wordy": {"score": 1.0} | (extras if item.number % 2 else {})}


@dataclass(frozen=True)
class Raising(PairMethod):
    """Raises a built-in exception, perhaps wrapped in one of its own."""

    rows = ("Raising",)

    kind: str
    message: str = ""
    wrapped: bool = False

    def score(self, x, y, seed):
        failure = getattr(builtins, self.kind)(self.message)
        if self.wrapped:
            raise ValueError("the fit failed") from failure
        raise failure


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
