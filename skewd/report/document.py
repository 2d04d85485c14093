"""What a report is made of. Every string is plain text, which each format escapes in its own way."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

NOT_RUN = "not run"
SAMPLE_MARK = "SAMPLE RUN: too few items to judge the paper by"
T = TypeVar("T")


@dataclass(frozen=True)
class Cell:
    """Our value, the paper's if it has one, and whether they differ by more than sampling error."""

    ours: str
    paper: str = ""
    differs: bool | None = None  # None where no comparison is made
    cause: str = field(default="", compare=False)  # the title of the remark on a difference
    is_best: bool = False  # of its column


@dataclass(frozen=True)
class Row:
    label: str
    cells: Sequence[Cell]
    origin: str = ""  # marks a row that the paper lacks: "ours" or "added"

    @property
    def heading(self) -> str:
        return f"{self.label} [{self.origin}]" if self.origin else self.label


@dataclass(frozen=True)
class Table:
    name: str  # of its files; a small table of evidence has none
    title: str
    columns: Sequence[str]  # the first one heads the rows' labels
    rows: Sequence[Row]
    notes: Sequence[str] = ()
    prose: Sequence[str] = ()  # the columns that hold words, not numbers

    @property
    def legend(self) -> str:
        """Explain the cells of the formats that put the paper's value in brackets."""
        cells = [cell for row in self.rows for cell in row.cells]
        legend = "The paper's values are in brackets." if any(cell.paper for cell in cells) else ""
        if any(cell.differs for cell in cells):
            legend += (
                " ≠ marks a difference beyond sampling error; the report says what is known of its cause."
            )
        return legend


@dataclass(frozen=True)
class Picture:
    name: str  # of its files
    title: str
    caption: str
    png: bytes
    pdf: bytes


@dataclass(frozen=True)
class Claim:
    title: str
    section: str  # of the paper
    statement: str
    rule: str
    verdict: str
    evidence: Table


@dataclass(frozen=True)
class Remark:
    """A point with a heading, and what our results show about it."""

    title: str
    text: str
    evidence: Sequence[Table] = ()


@dataclass(frozen=True)
class Headline:
    """A line of the summary, followed by links to some headings."""

    text: str
    targets: Sequence[str]


Block = str | Table | Picture | Claim | Remark


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Part:
    title: str
    sections: Sequence[Section]


@dataclass(frozen=True)
class Report:
    is_sample: bool
    subject: str
    notices: Sequence[str]
    headlines: Sequence[Headline]
    overview: Picture
    parts: Sequence[Part]

    def blocks(self, kind: type[T]) -> Iterator[T]:
        """Yield the blocks of one kind. A remark's tables count if they have files of their own."""
        blocks: list[Block] = [
            self.overview,
            *(block for part in self.parts for section in part.sections for block in section.blocks),
        ]
        blocks += [t for block in blocks if isinstance(block, Remark) for t in block.evidence if t.name]
        return (block for block in blocks if isinstance(block, kind))


def anchor(title: str) -> str:
    """Return the anchor that Markdown renderers give a heading."""
    return "".join(c for c in title.lower().replace(" ", "-") if c.isalnum() or c == "-")


def listing(names: Iterable[str]) -> str:
    """Join names as in "A, B and C"."""
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last
