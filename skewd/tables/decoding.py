"""Find out how a text file is encoded."""

import codecs
import io
import re

from skewd.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NON_LATIN = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950", "cp874"]
_SAMPLE_BYTES = 2**16
_BLOCK_BYTES = 2**22


def find_encoding(content: bytes, stated: str | None, notes: list[str]) -> str:
    """Return the encoding, with a note if it is a guess or leaves some bytes undecoded."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = encoding or stated or _unmarked_utf16(content[:_SAMPLE_BYTES])
    if encoding is None:
        sample = content[:_SAMPLE_BYTES]
        if len(re.findall(rb"[\0-\x08]", sample)) > len(sample) / 50:
            raise InputError("the file is not a table: it is neither text nor in a format that SkewD reads")
        line = _first_bad_line(content, "utf-8")
        if line is None:
            return "utf-8"
        text = sample.decode("utf-8", "replace")
        if len(re.findall("[^\0-\x7f\ufffd]", text)) >= max(1, text.count("\ufffd")):
            notes.append(
                f"The file is UTF-8 but for some bytes, first on line {line}, which were read as '\ufffd'."
            )
            return "utf-8"
        encoding = _code_page(content)
        notes.append(
            f"The file is not UTF-8 and was read as {encoding}. If names look wrong, pass --encoding."
        )
        return encoding
    check_encoding(encoding)
    if line := _first_bad_line(content, encoding):
        raise InputError(f"line {line} is not valid {encoding}; pass the file's --encoding, or save it again")
    return encoding


def check_encoding(encoding: str) -> str:
    """Return the name if it is that of an encoding of text."""
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)
    except (LookupError, ValueError):
        raise InputError(f"--encoding {encoding!r} is unknown; try utf-8, utf-16 or cp1252") from None
    return encoding


def _unmarked_utf16(sample: bytes) -> str | None:
    """A table is mostly ASCII, which in UTF-16 leaves every second byte zero."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 4 and min(even, odd) < len(sample) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _first_bad_line(content: bytes, encoding: str) -> int | None:
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    for start in range(0, len(content), _BLOCK_BYTES):
        block = content[start : start + _BLOCK_BYTES]
        try:
            line += decoder.decode(block, final=start + _BLOCK_BYTES >= len(content)).count("\n")
        except UnicodeError as error:
            return line + block[: getattr(error, "start", 0)].count(b"\n")
    return None


def _code_page(content: bytes) -> str:
    """Guess a legacy code page. They all agree on digits, so a wrong guess garbles only names."""
    words = re.findall(rb"[A-Za-z\x80-\xff]*[\x80-\xff][A-Za-z\x80-\xff]*", content[:_SAMPLE_BYTES])
    guesses = ["cp1252", "latin-1"]
    # A few accents are too little for statistics. Whole words outside ASCII mean another script.
    if any(re.search(rb"[\x80-\xff]{4}", word) for word in words):
        from charset_normalizer import from_bytes

        if best := from_bytes(b" ".join(words), cp_isolation=_NON_LATIN).best():
            guesses.insert(0, best.encoding)
    return next(guess for guess in guesses if _first_bad_line(content, guess) is None)
