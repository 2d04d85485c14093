"""What the spelling of a column's labels tells: a date, a duration, an order, or the same word twice."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

_MONTH = (
    "(?i:jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    r"|nov(ember)?|dec(ember)?)\.?"
)
_DAY = r"\d{1,2}(st|nd|rd|th|\.)?"
_DATE = re.compile(
    rf"([A-Za-z]+day,? |[A-Za-z]{{3}},? )?(\d{{1,4}}[-/.]\d{{1,2}}[-/.]\d{{1,4}}|\d{{4}}-\d\d|\d{{4}}[- ]?Q[1-4]"
    rf"|({_DAY}[-/ ]?)?{_MONTH}[-/, ]*\d{{2,4}}|{_MONTH}[-/ ]{_DAY}[-/, ]+\d{{2,4}}|\d{{4}}[-/ ]{_MONTH}([-/ ]{_DAY})?)"
    r"(,?[ T].*)?|\d{1,2}:\d\d(:\d\d\S*)?( ?[AaPp][Mm])?"
)
_DURATION = re.compile(r"\d+(:[0-5]\d){1,2}(\.\d+)?")
_NUMBERED = re.compile(
    r"(?P<below><|≤|under |less than |up to )?(?P<above>>|≥|over |more than )?[=(\[$€£ ]*"
    r"(?P<number>-?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?)(?P<rest>.*)",
    re.IGNORECASE,
)
_NO_AND_YES = (("no", "yes"), ("n", "y"), ("false", "true"), ("f", "t"), ("off", "on"))
#: Labels in several of these, such as "2 weeks" and "1 month", are not ordered by their numbers.
_UNITS = {
    *("sec", "min", "minute", "hour", "day", "week", "month", "year"),
    *("mg", "g", "kg", "ml", "l", "mm", "cm", "m", "km", "h", "d", "k", "K", "M", "MB", "GB", "TB"),
}
_SHORTEST_WORD = 3  # in a shorter code, such as the genotypes Aa and aa, the case may matter


def is_date(label: str) -> bool:
    return bool(_DATE.fullmatch(label))


def seconds_of(label: str) -> float | None:
    """Read a duration such as 0:07:12. Of two parts, the second counts as seconds."""
    if not _DURATION.fullmatch(label):
        return None
    return sum(float(part) * 60**place for place, part in enumerate(reversed(label.split(":"))))


def no_and_yes(labels: Iterable[str]) -> tuple[str, str] | None:
    """Return the two answers, in lower case, if the labels are no others."""
    present = {label.casefold() for label in labels}
    return next((answers for answers in _NO_AND_YES if present <= set(answers)), None)


def in_numbered_order(labels: Sequence[str]) -> list[str] | None:
    """Sort labels that each start with a number of their own, as in "2nd", "3+", "<5" or "10-19".

    >>> in_numbered_order(["10-19", ">19", "<5", "5-9"])
    ['<5', '5-9', '10-19', '>19']
    """
    places = {}
    for label in labels:
        if not (match := _NUMBERED.fullmatch(label)):
            return None
        side = -1 if match["below"] else int(bool(match["above"]) or match["rest"].startswith("+"))
        places[float(match["number"].replace(",", "")), side] = label
    has_units = len({re.sub(r"[\d\W]+|s$", "", label) for label in labels} & _UNITS) > 1
    return (
        [places[place] for place in sorted(places)] if len(places) == len(labels) and not has_units else None
    )


def usual_spellings(by_frequency: Sequence[str]) -> dict[str, str]:
    """Map each word to a more frequent one that differs only in case, spacing, encoding or a full stop."""
    usual: dict[str, str] = {}
    for label in by_frequency:
        usual.setdefault(_plain(label), label)
    return {label: usual[_plain(label)] for label in by_frequency if usual[_plain(label)] != label}


def _plain(label: str) -> str:
    label = unicodedata.normalize("NFKC", label)
    return " ".join(label.casefold().split()).removesuffix(".") if len(label) >= _SHORTEST_WORD else label
