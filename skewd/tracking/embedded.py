"""The MLflow store inside an output folder: an SQLite file, and the runs' files beside it.

MLflow records where the files are by absolute addresses, and cannot change them. They go stale when the folder
is moved or copied, and those that a server gave (``mlflow-artifacts:``) mean nothing without that server.
"""

import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from skewd.tracking.client import load_mlflow

_SECONDS_TO_WAIT_FOR_A_WRITER = 60


class EmbeddedStore:
    def __init__(self, output: Path) -> None:
        self.database = output / "mlflow.db"
        self.artifacts = output / "artifacts"
        self.uri = _uri_of(self.database)

    def create(self) -> None:
        """Build the database aside: a run killed among MLflow's migrations would leave one that never opens."""
        load_mlflow()
        from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

        with tempfile.TemporaryDirectory(dir=self.database.parent, prefix=".part") as scratch:
            new = Path(scratch) / "new.db"
            store = SqlAlchemyStore(_uri_of(new), self.artifacts.as_uri())
            store.engine.dispose()  # Windows renames no file that is open
            new.replace(self.database)

    def files_of(self, experiment_id: str, run_id: str) -> Path | None:
        """Return the folder of a run's files, if it is here. A server adds a folder for the experiment."""
        places = (self.artifacts / run_id, self.artifacts / experiment_id / run_id)
        return next((place / "artifacts" for place in places if (place / "artifacts").is_dir()), None)

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        connection = sqlite3.connect(self.database, timeout=_SECONDS_TO_WAIT_FOR_A_WRITER)
        with closing(connection), connection:
            yield connection

    def has_runs(self) -> bool:
        with self.transaction() as connection:
            return connection.execute("SELECT 1 FROM runs").fetchone() is not None

    def has_run_without(self, tag: str) -> bool:
        tagged = "SELECT run_uuid FROM tags WHERE key = ?"
        query = f"SELECT 1 FROM runs WHERE lifecycle_stage = 'active' AND run_uuid NOT IN ({tagged})"
        with self.transaction() as connection:
            return connection.execute(query, (tag,)).fetchone() is not None

    def relocate(self, experiments_to_write: Sequence[str]) -> None:
        """Give each run whose files are here their present address, and have its experiment write here too."""
        with self.transaction() as connection:
            with_files_here = set()
            runs = connection.execute("SELECT experiment_id, run_uuid, artifact_uri FROM runs").fetchall()
            for experiment_id, run_id, address in runs:
                if folder := self.files_of(str(experiment_id), run_id):
                    with_files_here.add(experiment_id)
                    if address != folder.as_uri():
                        connection.execute(
                            "UPDATE runs SET artifact_uri = ? WHERE run_uuid = ?", (folder.as_uri(), run_id)
                        )
            found = connection.execute("SELECT experiment_id, name, artifact_location FROM experiments")
            for experiment_id, name, address in found.fetchall():
                belongs_here = experiment_id in with_files_here or name in experiments_to_write
                if belongs_here and address != self.artifacts.as_uri():
                    connection.execute(
                        "UPDATE experiments SET artifact_location = ? WHERE experiment_id = ?",
                        (self.artifacts.as_uri(), experiment_id),
                    )


def _uri_of(database: Path) -> str:
    """Some versions of SQLAlchemy decode a path's percent signs, so it must write the address itself."""
    from sqlalchemy.engine import URL

    return URL.create("sqlite", database=str(database)).render_as_string()
