"""Where the work runs. An engine yields each call's result as soon as it has it, in any order."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from joblib import Parallel, delayed, parallel_config

from skewd.errors import InputError


class Engine(Protocol):
    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[Any]: ...


@dataclass(frozen=True)
class LocalEngine:
    """Processes on this machine; -1 means one per core."""

    workers: int = -1

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        with parallel_config("loky", inner_max_num_threads=1):
            parallel = Parallel(self.workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
            yield from parallel(map(delayed(function), tasks))


@dataclass(frozen=True)
class DaskEngine:
    """A running Dask cluster whose workers have SkewD installed. They need no shared file system."""

    address: str

    def map(self, function: Callable[[Any], Any], tasks: Sequence[Any]) -> Iterator[Any]:
        try:
            from distributed import Client, as_completed
        except ImportError:
            raise InputError('The Dask engine needs the extra "cluster": pip install ".[cluster]"') from None
        try:
            client = Client(self.address, timeout=10)
        except OSError as error:
            raise InputError(f"No Dask scheduler answers at {self.address}. Set engine.address.") from error
        with client:
            for future in as_completed([client.submit(function, task, pure=False) for task in tasks]):
                yield future.result()
                future.release()
