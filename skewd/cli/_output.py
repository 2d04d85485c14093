"""Where the answers of ``pair`` and ``graph`` go: the terminal and files."""

import json
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from skewd.errors import InputError
from skewd.present.escape import printable
from skewd.present.summary import Summary
from skewd.tables.phrases import Doubt

_PLOT_SUFFIXES = (".png", ".pdf", ".svg")


def check_outputs(file: str, outputs: Mapping[str, Path | None]) -> None:
    """Refuse, before any computing, an output that is the input or another output, or cannot be written."""
    flags: dict[str, str] = {}
    for flag, path in outputs.items():
        if path is None:
            continue
        if _is_input(path, file):
            raise InputError(f"{flag} {path} would overwrite the input; choose another name")
        if flag == "--plot" and path.suffix.lower() not in _PLOT_SUFFIXES:
            raise InputError(f"--plot {path}: the name must end in .png, .pdf or .svg")
        target = os.path.realpath(path)
        if flags.setdefault(target, flag) != flag:
            raise InputError(f"{flags[target]} and {flag} name the same file")
        with writing(path):
            if not path.exists():
                Path(target).touch()
                Path(target).unlink()
            elif path.is_file() or path.is_dir():
                path.open("a").close()


def _is_input(path: Path, file: str) -> bool:
    with suppress(OSError, ValueError, AttributeError):
        source = os.fstat(sys.stdin.fileno()) if file == "-" else Path(file).stat()
        return os.path.samestat(source, path.stat())
    return False


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Report a failure to write as unusable input."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


@contextmanager
def explained(notes: Sequence[str] = ()) -> Iterator[None]:
    """Make an input error safe to print, and add the notes on the reading, which often hold its cause."""
    try:
        yield
    except InputError as error:
        lines = [str(error), *(f"Note: {note}" for note in notes)]
        raise InputError("\n".join(map(printable, lines))) from error


def announce_compilation() -> None:
    """Say why the first fit after installing is slow."""
    from skewd.numerics.compiled import is_compiled
    from skewd.numerics.design import add_predictors

    if not is_compiled(add_predictors):
        print("Compiling the numerical code. This is needed once, and takes some seconds.", file=sys.stderr)


@contextmanager
def progress_bar(description: str, total: int) -> Iterator[Callable[[int, int], None] | None]:
    """Yield a callback that shows progress on standard error, or None if there is nothing to count."""
    if not total:
        yield None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task(description, total=total)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def print_json(record: Mapping[str, Any], notes: Sequence[str]) -> None:
    """Print strict JSON, in ASCII. Doubts about the reading stand among both the notes and the warnings."""
    warnings = [*_doubts(notes), *record["warnings"]]
    print_text(json.dumps({**record, "warnings": warnings, "notes": list(notes)}, indent=2, allow_nan=False))


def print_summary(summary: Summary) -> None:
    """Print an answer as text, with the doubts about the reading as its first warnings."""
    from skewd.present.text import to_text

    doubts = _doubts(summary.notes)
    notes = [note for note in summary.notes if note not in doubts]
    print_text(to_text(replace(summary, warnings=[*doubts, *summary.warnings], notes=notes)))


def _doubts(notes: Sequence[str]) -> list[str]:
    return [note for note in notes if isinstance(note, Doubt)]


def print_text(text: str) -> None:
    """Print in whatever encoding the terminal has, and stop quietly if the reader of a pipe has gone."""
    encoding = sys.stdout.encoding or "utf-8"
    if not "→".encode(encoding, "ignore"):
        text = text.replace("→", "->")
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
