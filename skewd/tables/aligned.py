"""Cut lines of whitespace-separated text by position, where counting their cells is not enough."""

import re
from collections import Counter
from itertools import groupby

from skewd.tables.block import Block, is_comment
from skewd.tables.grid import Record
from skewd.tables.spelling import kind_of

_WORD = re.compile(r"[^ \n]+")
_PHRASE = re.compile(r"[^ \n]+( [^ \n]+)*")


class Alignment:
    """The ranges of characters that the columns of a fixed-width table take up."""

    def __init__(self, head: list[Record], texts: dict[int, str]) -> None:
        block = Block(head)
        rows = _rows_of_data(head, block)
        lines = [texts[line].expandtabs() for line, _ in rows]
        words = [word for line in lines for word in _WORD.finditer(line)]
        self.starts = Counter(word.start() for word in words)
        self.ends = Counter(word.end() for word in words)
        used = Counter(position for word in words for position in range(*word.span()))
        profile = "".join("x" if used[i] > 1 else " " for i in range(max(used, default=0) + 1))
        self.spans = [range(*span.span()) for span in _WORD.finditer(profile)]
        counts = {len(cells) for _, cells in rows}
        is_padded = any(line.startswith(" ") or "  " in line.strip() for line in lines)
        if not is_padded or (len(counts) == 1 and counts != {len(self.spans)}):
            self.spans = []
        self.width = len(self.spans) or block.width
        self.has_phrases = max(counts, default=0) > self.width

    def cut(self, text: str, cells: list[str]) -> list[str]:
        """Return a cell for each column if the line shows which is which, or else the ``cells`` as given."""
        if '"' in text or is_comment(cells):
            return cells
        names = re.split(r"\s{2,}|\t", text.strip())
        if len(names) == self.width and "number" not in map(kind_of, names):
            return names
        text = text.expandtabs()
        if not self.spans or not (text.startswith(" ") or "  " in text or "number" in map(kind_of, cells)):
            return cells
        columns: list[list[str]] = [[] for _ in self.spans]
        for phrase in _PHRASE.finditer(text):
            is_one_cell = len(self._under(phrase)) == 1 and kind_of(phrase[0].split()[0]) == "text"
            for word in [phrase] if is_one_cell else _WORD.finditer(text, *phrase.span()):
                under = self._under(word)
                is_flush = max(self.starts[word.start()], self.ends[word.end()]) > 1
                if word.start() >= self.spans[-1].stop and kind_of(word[0]) == "text":
                    columns.append([word[0]])
                elif len(under) != 1 or (kind_of(word[0]) == "number" and not is_flush):
                    return cells
                else:
                    columns[under[0]].append(word[0])
        if any(
            len(words) > 1 and (kind_of(words[0]) == "number" or " ".join(words) not in text)
            for words in columns
        ):
            return cells
        return [" ".join(words) for words in columns]

    def _under(self, word: re.Match[str]) -> list[int]:
        return [
            j for j, span in enumerate(self.spans) if word.start() < span.stop and span.start < word.end()
        ]


def _rows_of_data(head: list[Record], block: Block) -> list[Record]:
    """Return the runs of rows with numbers that hold a row of the block. Others belong to a preamble."""
    rows = []
    for is_data, group in groupby(head, key=lambda record: _is_data(record[1], block)):
        run = list(group)
        if is_data and any(
            len(cells) == block.width and "text" not in block.kinds(cells) for _, cells in run
        ):
            rows += run
    return rows


def _is_data(cells: list[str], block: Block) -> bool:
    n_numbers = sum(kind_of(cell) == "number" for cell in cells)
    n_words = sum(kind_of(cell) == "text" for cell in cells)
    return n_numbers >= min(max(len(block.numeric), 1), n_words + 1) and not is_comment(cells)
