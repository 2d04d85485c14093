"""MLflow: one run per (method, data set), written from results and read back into them."""

import platform
from pathlib import Path
from typing import Any

from filelock import FileLock

from skewd.errors import InputError
from skewd.experiments.digests import digest
from skewd.experiments.results import Curves, Results
from skewd.files import make_folder
from skewd.tracking.client import connect, load_mlflow
from skewd.tracking.embedded import EmbeddedStore
from skewd.tracking.reading import read_runs
from skewd.tracking.writing import Writer, name_missing_datasets


class Tracker:
    """The embedded SQLite store in ``output``, or the MLflow server at ``uri``."""

    def __init__(self, output: Path, uri: str | None = None) -> None:
        self._output = output.resolve()
        self._embedded = None if uri else EmbeddedStore(self._output)
        self.uri = uri or EmbeddedStore(self._output).uri

    def log(self, results: Results, curves: Curves | None = None) -> int:
        """Log the runs that are not there yet, and return how many. A half-written run is replaced."""
        with self._lock():
            client = self._connect_to_write()
            if self._embedded:
                self._embedded.relocate(list(results.experiments))
                writer = Writer(client, "embedded", self._embedded.artifacts.as_uri())
            else:
                writer = Writer(client, digest([platform.node(), self._output]), None)
            return writer.log(results, curves or {})

    def prepare_for_browsing(self) -> None:
        """Mend what MLflow's pages need in the embedded store: where the files are, and the data sets' names."""
        assert self._embedded
        with self._lock():
            client = self._connect_to_write()
            self._embedded.relocate([])
            name_missing_datasets(client)

    def read(self, condition: str = "") -> Results:
        """Collect the finished runs that meet an MLflow filter. The store is left as it is."""
        if self._embedded and not self._embedded.database.exists():
            raise InputError(f"{self._output} has no MLflow store. `skewd run` creates one.")
        try:
            results = read_runs(connect(self.uri), condition, self._embedded)
        except (load_mlflow().MlflowException, OSError) as error:
            raise InputError(f"The runs in {self.uri} cannot be read: {str(error)[:300]}") from error
        if not results.experiments:
            raise InputError(
                f"No finished SkewD run in {self.uri}{' meets the filter' if condition else ''}."
            )
        return results

    def _connect_to_write(self) -> Any:
        if self._embedded and not self._embedded.database.exists():
            self._embedded.create()
        return connect(self.uri)

    def _lock(self) -> FileLock:
        make_folder(self._output)
        return FileLock(self._output / "mlflow.lock")
