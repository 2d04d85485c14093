"""Read JSON records and JSON Lines."""

import json
import re
from collections.abc import Iterator
from typing import Any

from skewd.errors import InputError
from skewd.tables.grid import Grid
from skewd.tables.options import check_size
from skewd.tables.phrases import quote
from skewd.tables.typed import column_of, grid_of

_SPACE = re.compile(r"\s*")


def read_json(text: str, notes: list[str]) -> Grid:
    """Read one object a row: in a list, one after another, or in the only such list of an outer object."""
    try:
        values = list(_values(text))
        records = [dict(_flattened(record)) for record in _records(values, notes)]
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"the file is not valid JSON: {error}") from None
    names = list(dict.fromkeys(name for record in records for name in record))
    check_size(len(records), len(names))
    return grid_of(names, [column_of([record.get(name) for record in records]) for name in names])


def _values(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_int=float)
    position = 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        value, position = decoder.raw_decode(text, space.end())
        yield value


def _is_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def _records(values: list[Any], notes: list[str]) -> list[dict[str, Any]]:
    records: Any = values[0] if len(values) == 1 else values
    if isinstance(records, dict):
        keys = [key for key, value in records.items() if _is_records(value)]
        if len(keys) == 1:
            notes.append(f"Read the records under {quote(keys[0])}.")
            records = records[keys[0]]
    if not _is_records(records):
        raise InputError('the JSON is not one list of records, such as [{"x": 1, "y": 2}, …], or one a line')
    return records


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
