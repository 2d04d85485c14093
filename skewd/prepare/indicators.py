"""Columns of 0 and 1 that together spell one category, as one-hot encoding makes them."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import igraph
import numpy as np

from skewd.prepare.kinds import Column

_MOST_UNNAMED = 40  # among more, the search for sets without a common name could take very long
_CHANCE_OVERLAP = 5.0  # the rows that independent indicators would share, for sharing none to mean something


def indicator_sets(columns: Sequence[Column], spared: Collection[int]) -> Iterator[list[int]]:
    """Yield the sets of indicators that exclude each other.

    Three or more must cover every row. With a common name, as in ``region_n``, they may leave out one level.
    """
    ones = {
        j: column.values == 1 for j, column in enumerate(columns) if j not in spared and _is_indicator(column)
    }
    by_stem: dict[str, list[int]] = {}
    for j in ones:
        by_stem.setdefault(_stem(columns[j].name), []).append(j)
    for stem, members in by_stem.items():
        marks = np.array([ones[j] for j in members])
        counts = marks.sum(axis=1)
        by_chance = (counts.sum() ** 2 - counts @ counts) / 2 / marks.shape[1]
        n_levels = len(members) + (not marks.any(axis=0).all())
        if stem and n_levels > 2 and marks.sum(axis=0).max() == 1 and by_chance >= _CHANCE_OVERLAP:
            yield members
            ones = {j: marked for j, marked in ones.items() if j not in members}
    if not 3 <= len(ones) <= _MOST_UNNAMED:
        return
    positions = np.array(list(ones))
    marks = np.array(list(ones.values()), float)
    exclusive = igraph.Graph.Adjacency((marks @ marks.T == 0).tolist(), mode="undirected")
    taken: set[int] = set()
    for clique in sorted(map(sorted, exclusive.maximal_cliques(min=3)), key=len, reverse=True):
        if marks[clique].sum() == marks.shape[1] and taken.isdisjoint(clique):
            taken.update(clique)
            yield positions[clique].tolist()


def as_one_category(columns: Sequence[Column], members: list[int]) -> list[Column]:
    """Put the category in the place of its first indicator, and mark the others as no variables."""
    names = [columns[j].name for j in members]
    stems = set(map(_stem, names))
    is_free = len(stems) == 1 and stems.isdisjoint(["", *(column.name for column in columns)])
    name = stems.pop() if is_free else "/".join(names)
    marks = np.array([columns[j].values for j in members])
    codes = np.where(marks.any(axis=0), marks.argmax(axis=0), len(members)).astype(float)
    warning = (
        f"{name!r} is one category made of {', '.join(map(repr, names))}, and takes the place of the first."
    )
    joined = [
        replace(c, unusable=f"is a level of {name!r}") if j in members else c for j, c in enumerate(columns)
    ]
    joined[members[0]] = Column(name, codes, "category", (*names, "(none of these)"), warnings=[warning])
    return joined


def _is_indicator(column: Column) -> bool:
    is_one = column.values == 1
    return (
        column.kind != "category"
        and 0 < is_one.sum() < is_one.size
        and bool((is_one | (column.values == 0)).all())
    )


def _stem(name: str) -> str:
    """Return what stands before the last separator."""
    match = re.fullmatch(r"(.+?)[_.=:\[ ]+[^_.=:\[ ]+", name)
    return match[1] if match else ""
