"""Pieces of the reader's notes and messages."""

import re
from collections.abc import Sequence


class Doubt(str):
    """A note that the numbers may not mean what they say. The commands show it as a warning."""


def quote(text: str, limit: int = 60) -> str:
    """Quote the user's text, shortened and with its control characters spelled out."""
    return repr(text if len(text) <= limit else text[: limit - 1] + "…")


def listing(items: Sequence[object], limit: int = 12) -> str:
    """Join the first few items with commas, and count the others."""
    shown = ", ".join(map(str, items[:limit]))
    return shown if len(items) <= limit else f"{shown} and {len(items) - limit:,} more"


def places(unit: str, numbers: Sequence[int]) -> str:
    """Name some lines or rows: ``line 3`` or ``lines 3, 8, 9``."""
    return f"{unit}{'s' if len(numbers) > 1 else ''} {listing(numbers, 5)}"


def skipped(unit: str, records: Sequence[tuple[int, list[str]]], where: str) -> str:
    """Note that some rows are no part of the table, and quote the first."""
    text = " ".join(cell for cell in records[0][1] if cell)
    return f"Skipped {places(unit, [line for line, _ in records])} {where}: {quote(text)}."


def missing_flag(marker: str) -> str:
    """Spell the flag that declares a marker, so that a shell and the argument parser both take it."""
    if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", marker):
        return f"--missing {marker}"
    return f"--missing{'=' if marker.startswith('-') else ' '}{quote(marker)}"
