"""Read JSON and JSON Lines."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from skewd.errors import InputError
from skewd.tables.grid import Grid
from skewd.tables.limits import OBJECT_BYTES, Total
from skewd.tables.phrases import quote
from skewd.tables.typed import column_of, grid_of, well_formed

_SPACE = re.compile(r"\s*")

Record = dict[str, Any]


def read_json(text: str, allowance: float, notes: list[str]) -> Grid:
    """Read one object a row, or any other layout that pandas writes."""
    Total(allowance, OBJECT_BYTES).add_cells(text.count(",") + text.count("{") + text.count("["))
    try:
        values = list(_values(text))
        document = values[0] if len(values) == 1 else values
        records = [dict(_flattened(record)) for record in _records(document, notes)]
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"the file is not valid JSON: {error}") from None
    names = list(dict.fromkeys(name for record in records for name in record))
    Total(allowance).add_rows(len(records), len(names))
    columns = [pa.chunked_array([column_of([record.get(name) for record in records])]) for name in names]
    labels = None if _is_list_of(list, document) else [well_formed(name) for name in names]
    return grid_of(labels, columns, allowance)


def _values(text: str) -> Iterator[Any]:
    decoder = json.JSONDecoder(parse_int=float)
    position = 0
    while (space := _SPACE.match(text, position)) and space.end() < len(text):
        value, position = decoder.raw_decode(text, space.end())
        yield value


def _is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, kind) for item in value)


def _records(document: Any, notes: list[str]) -> list[Record]:
    if _is_list_of(dict, document):
        return list(document)
    if _is_list_of(list, document):
        return _named([str(j) for j in range(len(document[0]))], document)
    if isinstance(document, dict):
        parts = list(document.values())
        keys = [key for key, value in document.items() if _is_list_of(dict, value)]
        if isinstance(document.get("columns"), list) and _is_list_of(list, document.get("data")):
            return _named([str(name) for name in document["columns"]], document["data"])
        if len(keys) == 1:
            notes.append(f"Read the records under {quote(keys[0])}.")
            return list(document[keys[0]])
        if not keys and _is_list_of(list, parts) and len(set(map(len, parts))) == 1:
            return _named(list(document), list(zip(*parts, strict=True)))
        if _is_list_of(dict, parts):
            return _from_nested(document, notes)
    raise InputError('the JSON is not one table, such as [{"x": 1, "y": 2}, …] or {"x": [1, …], "y": [2, …]}')


def _named(names: list[str], rows: list[Any]) -> list[Record]:
    if len(set(names)) < len(names):
        names = [
            f"{name} (column {j})" if names.count(name) > 1 else name for j, name in enumerate(names, start=1)
        ]
    for number, row in enumerate(rows, start=1):
        if len(row) != len(names):
            raise InputError(
                f"row {number} of the JSON has {len(row)} values where {len(names)} are expected"
            )
    return [dict(zip(names, row, strict=True)) for row in rows]


def _from_nested(document: dict[str, Record], notes: list[str]) -> list[Record]:
    """pandas puts the rows inside the columns, or on request outside. Rows are numbered, or else more numerous."""
    inner_keys = {key for part in document.values() for key in part}
    are_rows_inside = all(map(str.isdigit, inner_keys)) and not all(map(str.isdigit, document))
    if len(document) > len(inner_keys) and not are_rows_inside:
        notes.append("Read each outer key of the JSON as a row.")
        return list(document.values())
    rows: dict[str, Record] = {}
    for name, column in document.items():
        for key, value in column.items():
            rows.setdefault(key, {})[name] = value
    return list(rows.values())


def _flattened(record: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
