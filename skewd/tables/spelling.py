"""How numbers, missing values and dates are spelled.

The patterns suit both Python's ``re``, for single cells, and Arrow's RE2, for whole columns.
"""

import re
from collections.abc import Collection
from typing import Literal

#: What is trimmed from a cell: blanks, invisible marks and the end-of-file character of DOS.
PADDING = " \t\r\n\x0b\x0c\x1a\xa0\u2007\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
#: Marks that can only separate thousands.
GROUP_MARKS = " \xa0\u2009\u202f'’"
MINUS_SIGNS = "−–"
FULL_WIDTH = str.maketrans("０１２３４５６７８９．，＋－", "0123456789.,+-")
CURRENCIES = "$€£¥₹₩₽"

#: In lower case.
MISSING = {
    *("", "-", "--", "---", "–", "—", "−", ".", "..", "...", "…", "?", "\\n"),
    *("na", "n/a", "n.a.", "n.a", "<na>", "nan", "-nan", "+nan", "nat", "-1.#ind", "1.#qnan"),
    *("null", "(null)", "none", "nil", "missing", "unknown", "(blank)", "undefined", "k.a."),
    *("#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!", "#ref!", "#name?", "#null!"),
}

INFINITE = r"[+-]?(?i:inf|infinity|∞)"
_EXPONENT = r"(?:[eEdD][+-]?[0-9]+)?"


def number_pattern(decimal: str, group_marks: str) -> str:
    """Match a number with this decimal mark, whose thousands may be grouped in the Western or Indian way."""
    whole = "[0-9]+"
    if group_marks:
        mark = f"[{group_marks}]"
        whole += f"|[1-9][0-9]{{0,2}}(?:{mark}[0-9]{{3}})+|[1-9][0-9]?(?:{mark}[0-9]{{2}})+{mark}[0-9]{{3}}"
    bare_mark = r"|[0-9]+\." if decimal == "." else ""
    return f"[+-]?(?:(?:{whole})(?:[{decimal}][0-9]+)?|[{decimal}][0-9]+{bare_mark}){_EXPONENT}|{INFINITE}"


_EITHER = f"(?:{number_pattern('.', ',' + GROUP_MARKS)}|{number_pattern(',', '.' + GROUP_MARKS)})"
_SIGN = f"[+{MINUS_SIGNS}-]?"
_UNIT = f"(?:[%‰°{CURRENCIES}]|[A-Za-zµμ°][A-Za-zµμ°/²³]{{0,7}})"
_BLANK = "[ \xa0\u202f]*"
_QUANTITY = re.compile(
    rf"\(?{_SIGN}(?P<before>[A-Z]{{0,2}}[{CURRENCIES}]|[A-Z]{{3}}[ \xa0])?{_BLANK}\(?{_SIGN}{_EITHER}\)?-?"
    rf"{_BLANK}(?P<after>{_UNIT})?\)?"
)
DATE = re.compile(
    r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}([ T].*)?|\d{1,2}:\d\d(:\d\d\S*)?( ?[AaPp][Mm])?|\d{4}-\d\d"
)

Kind = Literal["number", "missing", "text"]


def unit_of(cell: str) -> str | None:
    """Return the unit or currency of a number, "" if it has none, or None if the cell is no number."""
    match = _QUANTITY.fullmatch(cell.translate(FULL_WIDTH)) if len(cell) < 400 else None
    return (match["before"] or match["after"] or "").strip(PADDING) if match else None


def kind_of(cell: str, markers: Collection[str] = ()) -> Kind:
    """Classify a cell, whichever decimal mark it has. ``markers`` also mean a missing value."""
    cell = cell.strip(PADDING)
    if unit_of(cell.removeprefix("'")) is not None:
        return "number"
    return "missing" if cell.lower() in MISSING or cell in markers else "text"
