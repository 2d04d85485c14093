"""Finished units of work, each in a file of its own under a key of everything that decides it.

A file appears whole or not at all, and equal names mean equal work. So a run may be killed at any moment, and
any number of runs may share a store, on a network file system too. Nothing is ever deleted.
"""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from skewd.experiments.provenance import Origin
from skewd.files import write_atomically
from skewd.methods.base import Outcome

FORMAT = 2


@dataclass(frozen=True)
class Attempt:
    """One method on one item: its outcome, or why it failed."""

    outcome: Outcome
    seconds: float  # of processor time
    origin: Origin
    error: str = ""


class Store:
    """A unit's ``key`` stands for its settings, data and seed, and ``source`` for the code that computed it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._listings: dict[Path, dict[str, list[Path]]] = {}

    def get(self, key: str, source: str) -> Attempt | None:
        """Return what this very code gave."""
        return _read(self._path(key, source))

    def get_from_other_code(self, key: str, source: str) -> Attempt | None:
        """Return the newest result that any other code gave. Its failures say nothing about this code."""
        paths = sorted(self._files_of(key), key=lambda path: (path.stat().st_mtime, path), reverse=True)
        paths.append(self._folder / "v1" / key[:2] / f"{key}.json")
        for path in paths:
            if (found := _read(path)) and not found.error and found.origin.source != source:
                return found
        return None

    def put(self, key: str, attempt: Attempt) -> None:
        write_atomically(self._path(key, attempt.origin.source), json.dumps(asdict(attempt)))

    def _path(self, key: str, source: str) -> Path:
        return self._folder / f"v{FORMAT}" / key[:2] / f"{key}.{source}.json"

    def _files_of(self, key: str) -> list[Path]:
        """Each folder is listed once, since a listing per unit is slow on a network file system."""
        folder = self._path(key, "").parent
        if folder not in self._listings:
            self._listings[folder] = {}
            for path in folder.glob("*.json"):
                self._listings[folder].setdefault(path.name.partition(".")[0], []).append(path)
        return self._listings[folder].get(key, [])


def _read(path: Path) -> Attempt | None:
    """A damaged file counts as absent, so that its work is done again."""
    try:
        entry = json.loads(path.read_bytes())
        origin = entry["origin"] if "origin" in entry else {"code": entry["code"]}  # all that format 1 kept
        return Attempt(dict(entry["outcome"]), float(entry["seconds"]), Origin(**origin), entry["error"])
    except (FileNotFoundError, KeyError, ValueError, TypeError):
        return None
