"""An answer as plain text."""

import textwrap

from rich.cells import cell_len

from skewd.present.escape import printable
from skewd.present.summary import Section, Summary

_WIDTH = 100


def to_text(summary: Summary) -> str:
    """Lay out the answer. Its first line is the headline."""
    blocks = [[printable(summary.headline)], [_wrap(fact) for fact in summary.facts]]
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
