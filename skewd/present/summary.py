"""The form of an answer in words, which the terminal and the notebook share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Section:
    """A small table, whose first row is its header, and a sentence on how to read it."""

    rows: list[tuple[str, ...]]
    caption: str
    numeric: tuple[int, ...]  # the columns to align on the right


@dataclass(frozen=True)
class Summary:
    """An answer, not yet escaped for any medium."""

    headline: str
    facts: list[str]
    sections: list[Section]
    warnings: Sequence[str]
    notes: Sequence[str]
    caution: str | None = None  # a warning that comes before all else


def rows_used(n: int, n_dropped: int) -> str:
    dropped = f"{n_dropped:,}" if n_dropped else "none"
    return f"Rows: {n:,} used, {dropped} dropped."


def layout_used(group: str | None, time: str | None, lags: int = 0) -> list[str]:
    """Say what was declared of the rows."""
    parts = [
        *([f"what is constant within each {group}"] if group is not None else []),
        *([f"trend and seasons in {time or 'the order of the rows'}"] if time is not None or lags else []),
    ]
    past = [f"Causes may lie up to {lags} step{'s' * (lags > 1)} back."] if lags else []
    return [f"Allowed for: {'; '.join(parts)}.", *past] if parts else []


def types_used(types: Mapping[str, str]) -> list[str]:
    """Say which columns were not taken as numbers."""
    categories = [name for name, kind in types.items() if kind == "category"]
    ordered = [
        f"{name} ({kind.removeprefix('ordered:')})"
        for name, kind in types.items()
        if kind.startswith("ordered:")
    ]
    kinds = (("categories", categories), ("ordered levels", ordered))
    return [f"Taken as {kind}: {', '.join(names)}." for kind, names in kinds if names]


def format_score(value: float, sign: str = "") -> str:
    return f"{value:{sign},.0f}" if 100 <= abs(value) < 1e9 else f"{value:{sign}.3g}"
