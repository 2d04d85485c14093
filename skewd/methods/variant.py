"""A method at other settings, under row names of its own, so that one experiment can compare several settings."""

from collections.abc import Sequence
from dataclasses import dataclass

from skewd.datasets.items import Item
from skewd.errors import check_choice
from skewd.methods.base import Method, Outcome


def row_name(row: str, label: str) -> str:
    return f"{row} ({label})"


@dataclass(frozen=True)
class Variant(Method):
    """The rows of ``method`` that ``keep`` lists, each with ``label`` in brackets after its name."""

    method: Method
    label: str
    keep: Sequence[str]

    def __post_init__(self) -> None:
        for row in self.keep:
            check_choice("keep", row, self.method.rows)
        object.__setattr__(self, "rows", tuple(row_name(row, self.label) for row in self.keep))
        object.__setattr__(self, "version", self.method.version)

    def run(self, item: Item, seed: int) -> Outcome:
        outcome = self.method.run(item, seed)
        return {row_name(row, self.label): outcome[row] for row in self.keep}
