"""Running one unit of work, a method on an item, in whichever process an engine has sent it to."""

import json
import math
import platform
import re
import sys
import time
import traceback
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from skewd.datasets.items import Graph, Item
from skewd.errors import InputError
from skewd.experiments.provenance import origin_here
from skewd.experiments.sources import Sources
from skewd.experiments.store import Attempt
from skewd.graphs.structure import is_acyclic
from skewd.methods.base import Method, Outcome

#: Failures that come from the machine or the moment, and not from the method, its settings or the data.
_CIRCUMSTANCES = (MemoryError, ImportError, OSError, KeyboardInterrupt)
#: The same, where only the message tells: JAX and PyTorch raise a RuntimeError when memory runs out.
_CIRCUMSTANCES_IN_WORDS = re.compile(
    "out of memory|allocate memory|bad_alloc|resource.exhausted|can't start new thread|pip install|not installed",
    re.IGNORECASE,
)


class Unit(NamedTuple):
    key: str  # of the method's settings, the item and the seed
    method: Method
    sources: Sources
    item: Item
    seed: int


class Attempted(NamedTuple):
    key: str
    attempt: Attempt
    will_repeat: bool  # whether another attempt would end in the same way


def attempt(unit: Unit) -> Attempted:
    """Run a unit on one thread. Whatever the method raises is recorded, so that the sweep goes on."""
    _require_same_code(unit.sources)
    origin = origin_here(unit.sources)
    outcome: Outcome = {}
    error = ""
    will_repeat = True
    start = time.process_time()
    try:
        with threadpool_limits(1), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            outcome = _checked(unit.method.run(unit.item, unit.seed), unit)
    except Exception as failure:
        error = " ".join(f"{type(failure).__name__}: {failure}".split())[:300] + _place_in(
            unit.method, failure
        )
        will_repeat = not _is_circumstantial(failure)
    seconds = round(time.process_time() - start, 3)
    _require_same_code(unit.sources)  # an import inside a function may have read a file edited meanwhile
    return Attempted(unit.key, Attempt(outcome, seconds, origin, error), will_repeat)


def _place_in(method: Method, failure: Exception) -> str:
    """Say where a user's own method failed."""
    module = type(method).__module__
    file = getattr(sys.modules.get(module), "__file__", None)
    return "" if module.startswith("skewd.") or not file else place_of(failure, Path(file))


def place_of(failure: BaseException, file: Path) -> str:
    """Return " (FILE, line N)" for the last line of ``file`` that a failure passed through, or nothing."""
    frames = traceback.extract_tb(failure.__traceback__)
    lines = [frame.lineno for frame in frames if Path(frame.filename).resolve() == file.resolve()]
    return f" ({file.name}, line {lines[-1]})" if lines else ""


def _require_same_code(sources: Sources) -> None:
    if differing := sources.differing_here():
        raise InputError(
            f"A worker on {platform.node()} has other code than this run started with, in {differing[0]}. "
            "Nothing of it was stored. If you have just edited it, run the same command again; "
            "on a cluster, first install the same code on every worker and restart them."
        )


def _is_circumstantial(failure: BaseException) -> bool:
    """Look at the failure and at those that led to it."""
    chain: list[BaseException] = []
    link: BaseException | None = failure
    while link is not None and link not in chain:
        chain.append(link)
        link = link.__cause__ or link.__context__
    return any(
        isinstance(link, _CIRCUMSTANCES) or _CIRCUMSTANCES_IN_WORDS.search(str(link)) for link in chain
    )


def _checked(outcome: Outcome, unit: Unit) -> Outcome:
    if set(outcome) != set(unit.method.rows):
        raise ValueError(f"the method returned the rows {list(outcome)}, not {list(unit.method.rows)}")
    for row, record in outcome.items():
        if not math.isfinite(record.get("score", 0.0)):
            raise FloatingPointError(f"the score of {row} is {record['score']}")
        if "adjacency" in record and isinstance(unit.item, Graph):
            dag = np.array(record["adjacency"], np.int8)
            if dag.shape != unit.item.truth.shape or not is_acyclic(dag):
                raise ValueError(f"the graph of {row} is not a DAG over the columns")
    return dict(json.loads(json.dumps(outcome)))
