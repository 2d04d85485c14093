"""The arguments with which ``pair`` and ``graph`` read a table."""

import argparse
import re

from skewd.tables.options import WHITESPACE, ReadOptions

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": WHITESPACE, "comma": ",", "semicolon": ";", "pipe": "|"}
_THOUSANDS = {"none": "", "space": " ", ",": ",", ".": ".", "'": "'", " ": " ", "": ""}


def add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the file, and the flags that settle what it leaves ambiguous."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="text, a workbook, Parquet, Feather, Stata, SPSS, SAS, ARFF, JSON or npy, packed or not; "
        "- for standard input",
    )
    group = parser.add_argument_group("reading the file", "Each is detected unless you give it.")
    add = group.add_argument
    add(
        "--delimiter", type=_delimiter, metavar="CHAR", help="one character, tab, or space for any whitespace"
    )
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--thousands", type=_thousands, metavar="MARK", help="the thousands separator: , . ' space or none")
    add("--encoding", metavar="NAME", help="such as utf-8, cp1252 or shift-jis")
    header = group.add_mutually_exclusive_group()
    header.add_argument("--header-row", type=count, metavar="N", help="the line of the names, counted from 1")
    header.add_argument(
        "--no-header", dest="header_row", action="store_const", const=0, help="the columns have no names"
    )
    add(
        "--skip-rows", type=count, default=0, metavar="N", help="ignore the first N lines, or rows of a sheet"
    )
    add("--names", nargs="+", default=[], metavar="NAME", help="a name for every column, in order")
    add("--sheet", metavar="NAME", help="the sheet of a workbook, by name or position")
    add(
        "--missing",
        action="append",
        default=[],
        metavar="TEXT",
        help="also means a missing value; repeatable",
    )
    add(
        "--types",
        nargs="+",
        action="extend",
        type=_declaration,
        default=[],
        metavar="COL=TYPE",
        help="what a column is: number, category, ordered:low,mid,high or ignore",
    )
    add("--large", action="store_true", help="read a small file even if it expands to a very large table")


def add_layout_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that say which rows belong together."""
    add = parser.add_argument
    add(
        "--group",
        metavar="COL",
        help="rows of one person or site: what is constant within them links nothing",
    )
    add("--time", metavar="COL", help="the order of the rows: a shared trend or season links nothing")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    """Collect those flags."""
    names = arguments.names[0].split(",") if len(arguments.names) == 1 else arguments.names
    return ReadOptions(
        delimiter=arguments.delimiter,
        decimal=arguments.decimal,
        thousands=arguments.thousands,
        encoding=arguments.encoding,
        header_row=arguments.header_row,
        sheet=arguments.sheet,
        missing=tuple(arguments.missing),
        skip_rows=arguments.skip_rows,
        names=tuple(names),
        is_large=arguments.large,
    )


def count(text: str) -> int:
    """Parse a count or a seed."""
    if not (text.isdecimal() and len(text) < 11 and int(text) < 2**32):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to {2**32 - 1}")
    return int(text)


def _declaration(text: str) -> tuple[str, str]:
    if not (match := re.fullmatch("(.+?)=(number|category|ignore|ordered:.+)", text, re.DOTALL)):
        raise argparse.ArgumentTypeError(f"{text!r} is not COL=number, category, ordered:a,b,c or ignore")
    return match[1], match[2]


def _delimiter(text: str) -> str:
    delimiter = _DELIMITERS.get(text.lower(), text)
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise argparse.ArgumentTypeError(f"{text!r} is not one character, tab or space")
    return delimiter


def _thousands(text: str) -> str:
    if text.lower() not in _THOUSANDS:
        raise argparse.ArgumentTypeError(f"{text!r} is none of , . ' space none")
    return _THOUSANDS[text.lower()]
