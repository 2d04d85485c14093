"""An answer as plain text, and names as short labels."""

import re
import textwrap
from collections.abc import Sequence
from itertools import accumulate

from rich.cells import cell_len

from skewd.present.escape import printable
from skewd.present.summary import Section, Summary

_WIDTH = 100
#: A word, also of snake_case or camelCase, or a number, with the signs that follow it.
_WORD = re.compile(r"(?:[A-Z]*[^\W\d_A-Z]+|[A-Z]+|\d+|.)[\W_]*")


def to_text(summary: Summary) -> str:
    """Lay out the answer. Its first line is the headline."""
    caution = [_wrap(summary.caution, "Warning: ")] if summary.caution else []
    blocks = [[printable(summary.headline)], caution, [_wrap(fact) for fact in summary.facts]]
    blocks += [_table(section) for section in summary.sections]
    blocks.append([_wrap(warning, "Warning: ") for warning in summary.warnings])
    blocks.append([_wrap(note, "Note: ") for note in summary.notes])
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _wrap(text: str, label: str = "") -> str:
    return textwrap.fill(
        label + printable(text),
        _WIDTH,
        subsequent_indent=" " * len(label),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _table(section: Section) -> list[str]:
    rows = [[printable(cell) for cell in row] for row in section.rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for j, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - cell_len(cell))
            cells.append(padding + cell if j in section.numeric else cell + padding)
        lines.append(("  " + "   ".join(cells)).rstrip())
    return [*lines, _wrap(section.caption, "  ")] if section.caption else lines


def distinct_labels(names: Sequence[str], length: int) -> list[str]:
    """Shorten names to about ``length`` characters. Of long names that begin alike, keep the words that differ.

    >>> distinct_labels(["Soil moisture of the north field, depth 5", "Soil moisture of the north field, depth 25"], 30)
    ['Soil … depth 5', 'Soil … depth 25']
    """
    names = [printable(name) for name in names]
    labels = []
    for name in names:
        alike = [other for other in names if other != name and other[: length // 2] == name[: length // 2]]
        label = _differing_words(name, alike) if alike and len(name) > length else name
        tail = length // 3
        labels.append(label if len(label) <= length else f"{label[: length - tail - 1]}…{label[-tail:]}")
    return [f"{label} ({j + 1})" if labels.count(label) > 1 else label for j, label in enumerate(labels)]


def _differing_words(name: str, others: Sequence[str]) -> str:
    """Keep the first word, each that differs from another name's in its place, and the word before such a one."""
    words = _WORD.findall(name)
    kept = {0}
    for other in map(_WORD.findall, others):
        for place, word in enumerate(words):
            if other[place : place + 1] != [word]:
                kept |= {place - 1, place}
    marked = "".join(word if place in kept else "\0" for place, word in enumerate(words))
    return re.sub(r"[ ,;_]*\0+", " … ", marked).strip()


def in_two_lines(label: str, length: int) -> str:
    """Break a label of more than ``length`` characters, between words if that is near its middle."""
    if len(label) <= length:
        return label
    middle = len(label) // 2
    between_words = min(accumulate(map(len, _WORD.findall(label))), key=lambda end: abs(end - middle))
    end = between_words if abs(between_words - middle) <= len(label) / 4 else middle
    return f"{label[:end].rstrip()}\n{label[end:]}"
