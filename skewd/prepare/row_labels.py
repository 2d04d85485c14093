"""Tell measurements from the numbers that label or date a row."""

import re
from typing import Literal

import numpy as np

from skewd.arrays import FloatArray

#: A "counter" or a "date" might be a measurement; an "index", an "identifier", "text" or "empty" is not.
Role = Literal["measurement", "counter", "date", "index", "identifier", "text", "empty"]

_INDEX = re.compile(r"|unnamed: ?\d+(\.\d+)?|__index_level_\d+__|\.\.\.1|level_0|rownames?")
_IDENTIFIER = re.compile(r"(.* )?(id|uid|uuid|zip|zipcode|postcode|plz|code)|id .*")
_SERIAL = re.compile(
    r"(.* )?(|#|index|idx|key|no|nr|nº|n°|num|number|nummer|serial|row|line|record|obs|observation|case"
    r"|sample|subject|participant|patient|respondent|station|site|item|run|trial|rowid|seq)|i|n"
)
_YEAR = re.compile(r"year|yr|jahr|année|annee|año|ano|anno|jaar|år|rok")
_MOMENT = re.compile(r"(.* )?(date|datum|fecha|datetime|timestamp|epoch)")
_PERIOD = re.compile(r"time|t|zeit|day|tag|week|month|monat|quarter")
_CALENDAR_PARTS = {"month": 12, "monat": 12, "day": 31, "tag": 31, "quarter": 4}


def words_of(label: str) -> str:
    """Spell ``StationID`` and ``station_id`` alike."""
    return re.sub(r"[\s_.-]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label)).strip().lower()


def is_named_identifier(label: str | None) -> bool:
    """Whether the name alone says that the column labels the rows."""
    return label is not None and bool(_IDENTIFIER.fullmatch(words_of(label)))


def is_year(label: str) -> bool:
    """Whether the name means a calendar year."""
    return bool(_YEAR.fullmatch(words_of(label)))


def is_counter(values: FloatArray) -> bool:
    """Whether the values are 0, 1, 2, … or 1, 2, 3, …"""
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def role_of(label: str | None, position: int, values: FloatArray, beside_year: bool) -> Role:
    """Judge a numeric column. It takes both a telling name and fitting values to be no measurement."""
    values = values[np.isfinite(values)]
    if not len(values):
        return "measurement"
    if label is None:
        return "counter" if position == 0 and is_counter(values) else "measurement"
    words = words_of(label)
    if _MOMENT.fullmatch(words):
        return "date"
    if np.abs(values).max() > 1e30 or (values != np.round(values)).any():
        return "measurement"
    steps = np.diff(values)
    if _INDEX.fullmatch(label.lower()) and (label or position == 0 or is_counter(values)):
        return "index"
    if is_named_identifier(label):
        return "identifier"
    if label and _SERIAL.fullmatch(words) and ((steps > 0).all() or (np.diff(np.sort(values)) == 1).all()):
        return "counter"
    if label == "X" and position == 0 and is_counter(values):  # R's name for an index that it read back
        return "counter"
    in_order = bool((steps >= 0).all() or (steps <= 0).all())
    if is_year(label) and in_order and values.min() >= 1000 and values.max() <= 2200:
        return "date"
    if beside_year and values.min() >= 1 and values.max() <= _CALENDAR_PARTS.get(words, 0):
        return "date"
    if _PERIOD.fullmatch(words) and (is_counter(values) or (in_order and values.min() > 1e9)):
        return "date"
    return "measurement"


def numbers_the_rows(known: FloatArray) -> bool:
    """Whether the values are distinct whole numbers, packed more tightly than measurements would be by chance."""
    if (known != known.round()).any() or known.max() >= known.min() + 1.5 * known.size:
        return False
    return np.unique(known).size == known.size
