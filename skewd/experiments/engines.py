"""Where the work runs. An engine yields each call's result as soon as it has it, in any order."""

import os
import pickle
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from dataclasses import dataclass
from typing import Any, Protocol

from joblib import Parallel, delayed, parallel_config
from joblib.externals.loky import process_executor

from skewd.errors import InputError

NEEDS_CLUSTER_EXTRA = 'needs the extra "cluster". In the checkout, run: pip install ".[cluster]"'
_RESUME = "What was finished is stored: run the same command again to go on."
#: joblib takes a worker that grows by 300 MB for leaking, and replaces it with a warning. Loading PyTorch adds more.
_LEAK_BYTES = 2 * 10**9


class Engine(Protocol):
    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[Any]: ...


@dataclass(frozen=True)
class LocalEngine:
    """Processes on this machine; -1 means one per core, and 1 means this process alone."""

    workers: int = -1

    def __post_init__(self) -> None:
        if not isinstance(self.workers, int) or self.workers == 0:
            raise InputError(f"engine.workers must be a count, or -1 for one per core, not {self.workers!r}.")

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        with parallel_config("loky", inner_max_num_threads=1, initializer=_prepare, initargs=(os.getpid(),)):
            parallel = Parallel(self.workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
            try:
                yield from parallel(map(delayed(function), tasks))
            except BrokenExecutor as error:
                raise InputError(f"A worker process died, perhaps for lack of memory. {_RESUME}") from error


def _prepare(parent: int) -> None:
    process_executor._MAX_MEMORY_LEAK_SIZE = _LEAK_BYTES  # joblib has no setting for it
    _end_with(parent)


def _end_with(parent: int) -> None:
    """End this worker once its parent is gone: a parent that is killed cannot dismiss it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":  # elsewhere an orphan keeps its parent's id
        threading.Thread(target=watch, daemon=True).start()


@dataclass(frozen=True)
class _Call:
    """A call that is made by unpickling it.

    As bytes it passes a scheduler that lacks SkewD. A worker that lacks it fails the task with an ImportError,
    whereas a task that Dask itself cannot unpickle ends the worker and leaves the run waiting.
    """

    function: Callable[[Any], Any]
    task: Any

    def __reduce__(self) -> tuple[Callable[[Any], Any], tuple[Any]]:
        return self.function, (self.task,)


@dataclass(frozen=True)
class DaskEngine:
    """A running Dask cluster whose workers have SkewD installed. They need no shared file system."""

    address: str

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        try:
            import cloudpickle
            from distributed import Client, KilledWorker, as_completed
        except ImportError:
            raise InputError(f"The Dask engine {NEEDS_CLUSTER_EXTRA}") from None
        try:
            client = Client(str(self.address), timeout=10)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at {self.address}. Set engine.address.") from error
        with client:
            calls = (cloudpickle.dumps(_Call(function, task)) for task in tasks)
            try:
                futures = [client.submit(pickle.loads, call, pure=False) for call in calls]
                for future in as_completed(futures):
                    yield future.result()
                    future.release()
            except (ImportError, AttributeError) as error:
                raise InputError(
                    f"A Dask worker cannot load the work ({error}). Every worker needs this version of SkewD, "
                    f"and the modules of your own methods: install them, and restart the workers. {_RESUME}"
                ) from error
            except (KilledWorker, CancelledError, OSError) as error:
                raise InputError(f"The Dask cluster gave up ({type(error).__name__}). {_RESUME}") from error
