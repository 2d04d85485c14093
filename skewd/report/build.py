"""Writing the report of some results into a folder."""

from pathlib import Path

from skewd.errors import InputError
from skewd.experiments.results import PROVENANCE, Results
from skewd.files import write_atomically
from skewd.report.contents import compose_report
from skewd.report.formats import first_line, report_files

#: The tables that only some reports have, and that must not linger from an earlier one.
_OPTIONAL = ("further-pairs", "further-graphs", "failures")


def build_report(results: Results, destination: Path) -> None:
    """Write report.html, README.md, tables/ and figures/. The same results always give the same bytes."""
    _check_destination(destination, results.is_sample)
    files = report_files(compose_report(results))
    for name, content in files.items():
        path, data = destination / name, content.encode() if isinstance(content, str) else content
        if not path.is_file() or path.read_bytes() != data:
            write_atomically(path, data)
    for name in {f"tables/{table}.{suffix}" for table in _OPTIONAL for suffix in ("csv", "md", "tex")} - set(
        files
    ):
        (destination / name).unlink(missing_ok=True)


def _check_destination(destination: Path, is_sample: bool) -> None:
    readme, stored = destination / "README.md", destination / "results"
    found = readme.read_text("utf-8", errors="replace").partition("\n")[0] if readme.is_file() else None
    if found not in (None, first_line(is_sample=True), first_line(is_sample=False)):
        raise InputError(f"{readme} is not a report's, and would be overwritten. Choose another folder.")
    if is_sample and (found == first_line(is_sample=False) or _holds_full_results(stored)):
        raise InputError(
            f"{destination} holds a full run, which a sample must not replace. Choose another folder."
        )


def _holds_full_results(folder: Path) -> bool:
    return (folder / PROVENANCE).is_file() and not Results.load(folder).is_sample
