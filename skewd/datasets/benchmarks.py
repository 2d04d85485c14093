"""The 13 established benchmarks: from a local mirror, the download cache, or a download."""

import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from skewd.datasets.cdt_wheel import tuebingen_from_cdt
from skewd.datasets.download import (
    Unavailable,
    download,
    download_folder,
    faults,
    is_forbidden,
    mirror_folder,
)
from skewd.datasets.formats import read_csv_pairs, read_one_row_per_pair, read_pairmeta
from skewd.datasets.items import Dataset
from skewd.errors import InputError
from skewd.files import packaged

HOW_TO_GET = "Run `skewd data fetch` with a network, or set SKEWD_BENCHMARKS to a mirror that has it."


@cache
def registry() -> dict[str, Any]:
    """Return the archive's address, and each benchmark's format and path in it."""
    return dict(yaml.safe_load(packaged("data", "benchmarks.yaml").read_text(encoding="utf-8")))


@cache
def checksums(prefix: str = "") -> dict[str, str]:
    """Return the git blob id of each benchmark file whose path starts with ``prefix``."""
    lines = (line.split() for line in packaged("data", "checksums.txt").read_text().splitlines())
    return {name: digest for digest, name in lines if name.startswith(prefix)}


def fetch() -> None:
    """Download every benchmark into the cache."""
    download(registry()["url"], registry()["root"], checksums(), download_folder())


def load_benchmarks(names: Sequence[str] | str) -> list[Dataset]:
    """Load each benchmark. One that cannot be had comes back with no items, and a note on how to get it."""
    datasets = []
    for name in [names] if isinstance(names, str) else names:
        try:
            datasets.append(load_benchmark(name))
        except Unavailable as error:
            datasets.append(Dataset(name, (), f"{str(error)[0].upper()}{str(error)[1:]}. {HOW_TO_GET}"))
    return datasets


def load_benchmark(name: str) -> Dataset:
    """Load one benchmark with its columns in their stored order. Tübingen falls back on the cdt wheel."""
    try:
        folder, caveat = locate(name, may_download=True)
    except Unavailable:
        if name == "Tue":
            return tuebingen_from_cdt()
        raise
    entry = registry()["benchmarks"][name]
    path = folder / entry["path"]
    try:
        if entry["format"] == "csv_pairs":
            pairs = read_csv_pairs(path)
        elif entry["format"] == "pairmeta":
            pairs = read_pairmeta(path, entry.get("skip", ()))
        else:
            pairs = read_one_row_per_pair(Path(f"{path}pairs.csv"), Path(f"{path}targets.csv"))
    except (ValueError, KeyError, OSError) as error:
        raise Unavailable(f"the mirror's files cannot be read ({error})") from error
    return Dataset(name, tuple(pairs), caveat)


def locate(name: str, may_download: bool) -> tuple[Path, str]:
    """Return a folder with the benchmark's files, and a caveat if a mirror's differ from the pinned ones.

    Nothing is downloaded unasked when SKEWD_BENCHMARKS names a mirror or SKEWD_OFFLINE is set.
    """
    if name not in registry()["benchmarks"]:
        raise InputError(f"Unknown benchmark {name!r}: choose from {', '.join(registry()['benchmarks'])}.")
    files = checksums(registry()["benchmarks"][name]["path"])
    mirror = mirror_folder()
    cached = download_folder()
    wrong = faults(mirror, files) if mirror else []
    if mirror and not wrong:
        return mirror, ""
    if not faults(cached, files):
        return cached, ""
    if mirror and all((mirror / file).is_file() for file in files):
        return mirror, f"not the pinned data: in the mirror, {wrong[0]}"
    if mirror:
        raise Unavailable(f"in the mirror, {wrong[0]}")
    if not may_download or is_forbidden(registry()["url"]):
        raise Unavailable("it has not been downloaded")
    failure = _fetch_once(cached)
    if wrong := faults(cached, files):
        raise Unavailable(failure or f"in the cache, {wrong[0]}")
    return cached, ""


@cache
def _fetch_once(folder: Path) -> str | None:
    """Try the download once per process, so that 13 benchmarks do not wait for 13 failures."""
    print(f"Fetching the benchmarks into {folder}", file=sys.stderr)
    try:
        fetch()
    except (Unavailable, InputError, OSError) as error:
        return str(error)
    return None
