"""Tell measurements from the numbers that label or date a row. A name alone never decides."""

import re
from typing import Literal

import numpy as np

from skewd.arrays import FloatArray
from skewd.limits import MIN_DISTINCT, has_few_labels

#: A "named" column has the name of an identifier or a date, but values that may be measurements.
#: A few "years" are levels, and no axis of time.
NumberRole = Literal["measurement", "counter", "date", "index", "identifier", "codes", "named", "years"]

_INDEX = re.compile(r"|unnamed: ?\d+(\.\d+)?|__index_level_\d+__|\.\.\.1|level_0|rownames?")
_IDENTIFIER = re.compile(r"(.* )?(id|uid|uuid|zip|zip ?code|post(al)? ?code|plz)|id .*")
_CODE = re.compile(r"(.* )?code")
_SERIAL = re.compile(
    r"(.* )?(|#|index|idx|key|no|nr|nº|n°|num|number|nummer|serial|row|line|record|obs|observation|case"
    r"|sample|subject|participant|patient|respondent|station|site|item|run|trial|rowid|seq)|i|n"
)
_YEAR = re.compile(r"year|yr|jahr|année|annee|año|ano|anno|jaar|år|rok")
_MOMENT = re.compile(r"(.* )?(date|datum|fecha|datetime|timestamp|epoch)")
_PERIOD = re.compile(r"time|t|zeit|day|tag|week|month|monat|quarter")
_OCCASION = re.compile(r"wave|visit|period|round")
_UNIT = re.compile(
    r"(person|subject|participant|patient|respondent|animal|household|family|school|class|firm|company|station|site"
    r"|plot|country|state|county|group|cluster|unit)( no| nr| number)?"
)
_CALENDAR_PARTS = {"month": 12, "monat": 12, "day": 31, "tag": 31, "quarter": 4}
_DENSE = 1.5  # the range of numbers that count the rows, in rows
_FIVE_DIGITS = 10_000


def words_of(label: str) -> str:
    """Spell ``StationID`` and ``station_id`` alike."""
    return re.sub(r"[\s_.-]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)).strip().lower()


def is_named_identifier(label: str | None) -> bool:
    return label is not None and any(name.fullmatch(words_of(label)) for name in (_IDENTIFIER, _CODE))


def is_named_group(label: str) -> bool:
    return is_named_identifier(label) or bool(_UNIT.fullmatch(words_of(label)))


def is_named_time(label: str) -> bool:
    words = words_of(label).removesuffix(" id")
    return any(name.fullmatch(words) for name in (_YEAR, _MOMENT, _PERIOD, _OCCASION))


def is_year(label: str) -> bool:
    """Whether the name means a calendar year."""
    return bool(_YEAR.fullmatch(words_of(label)))


def counts_up(values: FloatArray) -> bool:
    """Whether the values are 0, 1, 2, … or 1, 2, 3, …"""
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def numbers_the_rows(known: FloatArray) -> bool:
    """Whether the values are distinct whole numbers, packed more tightly than measurements would be by chance."""
    if (known != known.round()).any() or known.max() >= known.min() + _DENSE * known.size:
        return False
    return np.unique(known).size == known.size


def role_of(label: str | None, position: int, values: FloatArray, beside_year: bool) -> NumberRole:
    """Judge a file's column of numbers. It takes both a telling name and fitting values to be no measurement."""
    values = values[np.isfinite(values)]
    if not len(values):
        return "measurement"
    is_first_count = position == 0 and counts_up(values)
    if label is None or label == "X":  # R's name for an index that it read back
        return "counter" if is_first_count else "measurement"
    words = words_of(label)
    in_order = bool((values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all())
    if _MOMENT.fullmatch(words):
        return "date" if in_order or values.min() >= _FIVE_DIGITS else "named"
    if np.abs(values).max() > 1e30 or (values != np.round(values)).any():
        return "measurement"
    if _INDEX.fullmatch(label.lower()) and (label or position == 0 or counts_up(values)):
        return "index"
    if is_named_identifier(label):
        return _role_of_named(values, in_order, is_code=not _IDENTIFIER.fullmatch(words))
    if label and _SERIAL.fullmatch(words) and ((np.diff(values) > 0).all() or numbers_the_rows(values)):
        return "counter"
    if is_year(label) and in_order and values.min() >= 1000 and values.max() <= 2200:
        return "date" if np.unique(values).size >= MIN_DISTINCT else "years"
    if beside_year and values.min() >= 1 and values.max() <= _CALENDAR_PARTS.get(words, 0):
        return "date"
    if _PERIOD.fullmatch(words) and (counts_up(values) or (in_order and values.min() > 1e9)):
        return "date"
    return "measurement"


def _role_of_named(values: FloatArray, in_order: bool, is_code: bool) -> NumberRole:
    """Identifiers come one to a row, equally often, in blocks, or with a fixed width. Lines of code do not."""
    counts = np.unique(values, return_counts=True)[1]
    if has_few_labels(counts.size, values.size):
        return "codes"
    in_blocks = np.count_nonzero(np.diff(values)) + 1 == counts.size
    is_regular = in_blocks or counts.min() == counts.max()
    if is_code and counts.max() == 1:  # as any measurement may be
        is_regular = in_order or numbers_the_rows(values)
    has_fixed_width = values.min() >= _FIVE_DIGITS and values.max() < 10 ** len(f"{values.min():.0f}")
    return "identifier" if is_regular or has_fixed_width else "named"
