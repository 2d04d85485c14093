"""What the user has said about a file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from skewd.errors import InputError

#: The delimiter that stands for any run of spaces and tabs.
WHITESPACE = " "


@dataclass(frozen=True)
class ReadOptions:
    """Settings that override detection. None means: tell from the file."""

    delimiter: str | None = None
    decimal: str | None = None
    thousands: str | None = None  # "" for none
    encoding: str | None = None
    header_row: int | None = None  # counted from 1; 0 for no header
    sheet: str | None = None
    missing: tuple[str, ...] = ()
    skip_rows: int = 0
    names: tuple[str, ...] = ()
    is_large: bool = False  # whether the file may expand to any size within the limits
    allowance: float = math.inf  # the bytes that it may expand to; set when the file is opened

    def __post_init__(self) -> None:
        if self.decimal is not None and self.decimal == self.thousands:
            raise InputError("--decimal and --thousands must differ")


class Unsettled(InputError):
    """A file that a flag may make readable. Each flag is tried, and suggested only if it does."""

    def __init__(self, problem: str, flags: Mapping[str, Mapping[str, Any]]) -> None:
        super().__init__(problem)
        self.flags = flags  # as the message would spell it, and as changes to the ReadOptions
