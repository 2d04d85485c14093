"""The part of an experiment's record that says what computed its units.

``origins`` has an entry for each method and each ``Origin`` of its units, with their number by data set.
``code``, ``versions`` and ``hardware`` sum these up for a reader.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, fields
from typing import Any

from skewd.experiments.digests import digest
from skewd.experiments.provenance import Origin

Entry = dict[str, Any]


def entry(method: str, origin: Origin, reused: bool, units: dict[str, int]) -> Entry:
    """``reused`` marks units that other code than the run's own had computed."""
    return {"method": method, **asdict(origin), "reused": reused, "units": units}


def describe(entries: Iterable[Entry]) -> dict[str, Any]:
    """Return the fields of a record, with the entries that differ only in their units joined."""
    joined: dict[str, Entry] = {}
    for found in entries:
        without_units: Entry = found | {"units": {}}
        kept = joined.setdefault(digest(without_units), without_units)
        kept["units"] = dict(Counter(kept["units"]) + Counter(found["units"]))
    origins = list(joined.values())
    versions: dict[str, set[str]] = {}
    for origin in origins:
        for package, version in origin["versions"].items():
            versions.setdefault(package, set()).add(version)
    return {
        "code": sorted({origin["code"] for origin in origins}),
        "versions": {package: " / ".join(sorted(found)) for package, found in versions.items()},
        "hardware": "; ".join(sorted({origin["hardware"] for origin in origins})),
        "origins": origins,
    }


def entries_of(record: dict[str, Any], method: str, dataset: str) -> list[Entry]:
    """Return the entries of one method on one data set. A record without ``origins`` names no source."""
    if "origins" not in record:
        units = {dataset: record["datasets"][dataset]["items"]}
        known = [Origin(code, "", record["versions"], record["hardware"]) for code in record["code"]]
        return [entry(method, origin, False, units) for origin in known]
    return [
        found | {"units": {dataset: found["units"][dataset]}}
        for found in record["origins"]
        if found["method"] == method and dataset in found["units"]
    ]


def origins_of(record: dict[str, Any], method: str, dataset: str) -> list[Origin]:
    names = [field.name for field in fields(Origin)]
    return [Origin(**{name: found[name] for name in names}) for found in entries_of(record, method, dataset)]


def reused_rows(record: dict[str, Any]) -> list[str]:
    """Return the rows of an experiment's table that hold results of other code."""
    methods = {found["method"] for found in record.get("origins", []) if found["reused"]}
    return [row for row, method in record["rows"].items() if method in methods]
