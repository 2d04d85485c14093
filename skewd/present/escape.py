"""Keep the user's text from acting as anything but text."""

import re

# Control characters, line separators, overrides of the writing direction and unpaired surrogates.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Spell out the characters that would steer a terminal or break a line."""
    return _ACTIVE.sub(lambda match: match[0].encode("unicode_escape").decode(), text)


def dot_string(text: str) -> str:
    """Quote for the DOT language."""
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def spreadsheet_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
