"""MLflow: one run per (method, data set), written from results and read back into them."""

import platform
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from skewd.errors import InputError
from skewd.experiments.digests import digest
from skewd.experiments.results import Curves, Results
from skewd.files import make_folder
from skewd.tracking import pages, parents
from skewd.tracking.bulk import insert_runs
from skewd.tracking.client import connect, load_mlflow, now
from skewd.tracking.embedded import EmbeddedStore
from skewd.tracking.entries import entries_of
from skewd.tracking.mending import mend_earlier_runs
from skewd.tracking.parents import STUDY, Ending, Parent
from skewd.tracking.reading import read_runs
from skewd.tracking.writing import ORDER, PARENT, NewRun, Writer, order_of

_MANY_RUNS = 10


class Tracker:
    """The embedded SQLite store in ``output``, or the MLflow server at ``uri``."""

    def __init__(self, output: Path, uri: str | None = None) -> None:
        self._output = output.resolve()
        self._embedded = None if uri else EmbeddedStore(self._output)
        self.uri = uri or EmbeddedStore(self._output).uri
        self._signs_of_life: dict[str, FileLock] = {}

    def log(
        self,
        results: Results,
        curves: Curves | None = None,
        *,
        command: str = "",
        parent: Parent | None = None,
        swept: Mapping[str, str] | None = None,
    ) -> int:
        """Log the runs that are not there yet, and return how many. ``swept`` has their values in a sweep."""
        point = digest([parent.key, swept]) if parent and not parent.is_replication else ""
        worked_on = 0 if parent and parent.is_replication else now()
        entries = list(entries_of(results, curves or {}, swept or {}))
        with self._writing([*results.experiments, *([parent.experiment] if parent else [])]) as writer:
            new, present = [], []
            for name, record in results.experiments.items():
                own = [entry for entry in entries if entry.record["config"]["name"] == name]
                to_log, found = writer.sort_out(name, own, point)
                present += found
                if to_log:
                    experiment_id = writer.experiment_id(name)
                    question = record.get("question", "")
                    pages.note_contents(writer.client, experiment_id, to_log, question, command, worked_on)
                    new += [(experiment_id, entry) for entry in to_log]
            orphans = [run for run in present if PARENT not in run.data.tags]
            tags = {"skewd.writer": writer.name, "skewd.point": point, ORDER: order_of(now())}
            if parent and (new or orphans):
                tags |= self._as_child(writer, parent, orphans)
            order = f"{tags[ORDER]}-{now()}"
            runs = [
                NewRun(experiment_id, entry, entry.tags | tags | {ORDER: f"{order}-{index:05}"})
                for index, (experiment_id, entry) in enumerate(new)
            ]
            if not (self._embedded and len(runs) >= _MANY_RUNS and insert_runs(self._embedded, runs)):
                writer.log(runs)
            if runs and not parent:
                pages.refresh(writer.client)
        return len(runs)

    def end(self, parent: Parent, ending: Ending) -> None:
        with self._writing([]) as writer:
            parents.end(writer, parent, ending)
        if sign := self._signs_of_life.pop(parent.key, None):
            sign.release()

    def is_empty(self) -> bool:
        """Whether the embedded store, which exists from now on, has never had a run."""
        assert self._embedded
        with self._locked():
            return not self._embedded.has_runs()

    def prepare_for_browsing(self) -> dict[str, str]:
        """Mend what MLflow's pages need in the embedded store, and return the links to its results."""
        with self._writing([]) as writer:
            mend_earlier_runs(writer.client, self._embedded)
            for run in parents.unfinished(writer):
                if run.data.tags["skewd.writer"] == writer.name and (
                    sign := self._take(run.data.tags[STUDY])
                ):
                    writer.client.set_terminated(run.info.run_id, "KILLED", run.info.start_time)
                    sign.release()
            return pages.refresh(writer.client)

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

    def _as_child(self, writer: Writer, parent: Parent, orphans: list[Any]) -> dict[str, str]:
        """Start the parent, have it adopt the runs that were there before it, and return its children's tags."""
        if parent.key not in self._signs_of_life and (sign := self._take(parent.key)):
            self._signs_of_life[parent.key] = sign
        run = parents.start(writer, parent)
        for orphan in orphans:
            writer.client.set_tag(orphan.info.run_id, PARENT, run.info.run_id)
        return {PARENT: run.info.run_id, STUDY: parent.key, ORDER: run.data.tags[ORDER]}

    def _take(self, key: str) -> Any:
        """Return the lock that the process of a running parent holds, or None if another has it."""
        make_folder(self._output / "running")
        try:
            return FileLock(self._output / "running" / f"{key}.lock").acquire(timeout=0).lock
        except Timeout:
            return None

    @contextmanager
    def _writing(self, experiments: list[str]) -> Iterator[Writer]:
        with self._locked():
            client = connect(self.uri)
            if self._embedded:
                self._embedded.relocate(experiments)
                yield Writer(client, "embedded", self._embedded.artifacts.as_uri())
            else:
                yield Writer(client, digest([platform.node(), self._output]), None)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        make_folder(self._output)
        with FileLock(self._output / "mlflow.lock"):
            if self._embedded and not self._embedded.database.exists():
                self._embedded.create()
            yield
