"""Read Weka's ARFF, dense or sparse. As in Weka, commas and blanks alike part the values, and % starts a comment."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

import pyarrow as pa

from skewd.errors import InputError
from skewd.tables.grid import Grid
from skewd.tables.limits import Total
from skewd.tables.phrases import quote
from skewd.tables.typed import grid_of

_TOKEN = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|%.*|[{}]|[^\s,{}%]+""")
_NEEDS_CARE = re.compile(r"""['"%{]""")
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}
_NUMERIC = ("numeric", "real", "integer")
_CHUNK_CELLS = 100_000


@dataclass(frozen=True)
class _Attribute:
    name: str
    is_numeric: bool
    levels: dict[str, None]  # of a nominal attribute, in their order

    @property
    def when_omitted(self) -> str:
        """What a sparse row means by leaving the attribute out."""
        return next(iter(self.levels), "0")

    def value_of(self, token: str, line: int) -> float | str | None:
        if token == "?":
            return None
        text = _unquoted(token)
        if self.levels and text not in self.levels:
            raise _invalid(line, f"{quote(text)} is not declared for {quote(self.name)}")
        try:
            return float(text) if self.is_numeric else text
        except ValueError:
            raise _invalid(line, f"{quote(text)} is no number, as {quote(self.name)} needs") from None


def read_arff(text: Iterable[str], allowance: float) -> Grid:
    """Read the lines of a file. Nominal attributes are categories."""
    lines = enumerate(text, start=1)
    attributes = _attributes(lines)
    rows = _rows(lines, attributes)
    kinds = [pa.float64() if attribute.is_numeric else pa.string() for attribute in attributes]
    chunks: list[list[pa.Array]] = [[] for _ in attributes]
    total = Total(allowance)
    while batch := list(islice(rows, max(1, _CHUNK_CELLS // len(attributes)))):
        total.add_rows(len(batch), len(attributes))
        for column, kind, values in zip(chunks, kinds, zip(*batch, strict=True), strict=True):
            if pa.types.is_string(kind):
                total.add_bytes(sum(map(len, filter(None, values))))
            column.append(pa.array(values, kind))
    columns = [pa.chunked_array(column, kind) for column, kind in zip(chunks, kinds, strict=True)]
    nominal = {j: False for j, attribute in enumerate(attributes) if attribute.levels}  # none is ordered
    return grid_of([attribute.name for attribute in attributes], columns, allowance, nominal)


def _attributes(lines: Iterator[tuple[int, str]]) -> list[_Attribute]:
    """Read the header, down to ``@data``."""
    attributes: list[_Attribute] = []
    number = 0
    for number, line in lines:
        keyword, *rest = _tokens(line) or [""]
        if keyword.lower() == "@data" and attributes:
            return attributes
        if keyword.lower() != "@attribute":
            continue
        if len(rest) < 2:
            raise _invalid(number, "an attribute needs a name and a type")
        name, kind, *levels = rest
        if kind.lower() == "relational":
            raise InputError(f"the attribute {quote(name)} holds tables of its own; flatten it in Weka")
        declared = [_unquoted(level) for level in levels if kind == "{" and level != "}"]
        is_numeric = kind.lower().startswith(_NUMERIC)  # a range may follow
        attributes.append(_Attribute(_unquoted(name), is_numeric, dict.fromkeys(declared)))
    raise _invalid(number, "the file ends before @attribute and @data")


def _rows(
    lines: Iterator[tuple[int, str]], attributes: list[_Attribute]
) -> Iterator[list[float | str | None]]:
    omitted = [0.0 if attribute.is_numeric else attribute.when_omitted for attribute in attributes]
    for number, line in lines:
        tokens = _tokens(line)
        if len(tokens) > 3 and tokens[-3] == "{" and tokens[-1] == "}":
            tokens = tokens[:-3]  # the row's weight
        if not tokens:
            continue
        if tokens[0] == "{":
            row: list[float | str | None] = list(omitted)
            for j, token in _sparse_entries(tokens, len(attributes), number):
                row[j] = attributes[j].value_of(token, number)
            yield row
            continue
        if len(tokens) < len(attributes):  # some writers leave a missing value empty
            tokens = _tokens(re.sub(r"(^|,)\s*(?=,|$)", r"\1?", line.strip()))
        if len(tokens) != len(attributes):
            raise _invalid(number, f"it has {len(tokens)} values for {len(attributes)} attributes")
        yield [attribute.value_of(token, number) for attribute, token in zip(attributes, tokens, strict=True)]


def _sparse_entries(tokens: list[str], n_attributes: int, line: int) -> list[tuple[int, str]]:
    positions = tokens[1:-1:2]
    values = tokens[2:-1:2]
    are_positions = all(re.fullmatch("[0-9]{1,9}", text) and int(text) < n_attributes for text in positions)
    if tokens[-1] != "}" or len(positions) != len(values) or not are_positions:
        raise _invalid(line, "a sparse row holds pairs of a position and a value, in braces")
    return list(zip(map(int, positions), values, strict=True))


def _tokens(line: str) -> list[str]:
    if not _NEEDS_CARE.search(line):
        return line.replace(",", " ").split()
    return [token for token in _TOKEN.findall(line) if not token.startswith("%")]


def _unquoted(token: str) -> str:
    if len(token) < 2 or token[0] not in "'\"" or token[-1] != token[0]:
        return token
    return re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), token[1:-1])


def _invalid(line: int, problem: str) -> InputError:
    return InputError(f"the ARFF file is not valid on line {line}: {problem}")
