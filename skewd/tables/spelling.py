"""How numbers and missing values are spelled.

The patterns suit both Python's ``re``, for single cells, and Arrow's RE2, for whole columns.
"""

import re
from decimal import Decimal
from functools import lru_cache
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
#: What agencies print in place of a number: NASA's ``***``, Eurostat's ``:`` and ``: c``, NOAA's ``MM``.
PLACEHOLDER = r"[*:#/_?.-]+|: ?[a-z]{1,3}|MM|\[[cxz]\]|\((?:D|X|NA)\)"
#: What they print after a number that is estimated or provisional: the Met Office's ``*``, Eurostat's ``p``.
FOOTNOTE = r"[*#†‡]+| [bdepu]{1,3}"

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

_FOOTNOTED = re.compile(f"(?:{FOOTNOTE})$")
#: Units, formats and types, and the questions of a survey.
_DESCRIPTION = re.compile(
    r"[(\[{].*[)\]}]|[%‰°$€£].{0,4}|[kcmµμn]?[mgslKVAWJN]|[cCF]|[hk]?Pa|pp[mbt]|[\w^³]{1,4}/[\w^²³]{1,4}"
    r"|(?i:deg(rees?)?_?[a-z]*|yr|mo|dy|h|hrs?|hours|mn|min|secs?|days|ft|nmi|knots?|mph|mb|cfs|utc|percent)"
    r"|[kc]?m[23]s?|\w+( \w+-\d)+|\d+[sdn]|[AIFE]\d+\.\d+|(?i:(int|float)\d*|integer|double|real|numeric|string)"
    r"|.*\?|(\S+ ){5}.*|.*Response",
    re.DOTALL,
)
_FUNCTION_WORD = re.compile(
    r"\S (and|of|the|for|from(?! to)|with|by|at|in(?! out)|on|is|are|was|were|per|vs\.?|und|et) \S"
)

Kind = Literal["number", "missing", "text"]


def unit_of(cell: str) -> str | None:
    """Return the unit or currency of a number, "" if it has none, or None if the cell is no number."""
    match = _QUANTITY.fullmatch(cell.translate(FULL_WIDTH)) if len(cell) < 400 else None
    if match is None or (match["after"] and cell.isalpha()):  # "infant" is not infinity in a unit
        return None
    return (match["before"] or match["after"] or "").strip(PADDING)


@lru_cache(maxsize=2**14)
def kind_of(cell: str, markers: tuple[str, ...] = ()) -> Kind:
    """Classify a cell, whichever decimal mark it has. ``markers`` also mean a missing value."""
    cell = cell.strip(PADDING)
    if unit_of(_FOOTNOTED.sub("", cell.removeprefix("'"))) is not None:
        return "number"
    return (
        "missing" if cell.lower() in MISSING or cell in markers or re.fullmatch(PLACEHOLDER, cell) else "text"
    )


def is_description(cell: str) -> bool:
    """Whether a cell above the data is a unit, a format, a question or nothing, rather than a name."""
    return kind_of(cell) == "missing" or bool(_DESCRIPTION.fullmatch(cell))


def is_sentence(line: str) -> bool:
    """Whether a line reads as prose: it has words such as "and" or "of", and no gap that parts columns."""
    return bool(_FUNCTION_WORD.search(line)) and not re.search(
        r'[\t"]|\w  +\w|[,;|]\S', line.lstrip("# ").strip()
    )


def as_text(value: object) -> str:
    """Spell the value of a typed cell."""
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    # 1.234 becomes 1234e-3, so that a true number reads the same under any decimal mark.
    sign, digits, exponent = Decimal(repr(value)).as_tuple()
    return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}" if isinstance(exponent, int) else repr(value)
