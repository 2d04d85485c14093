"""The files of a report: the page, its Markdown twin, and each table and figure on its own."""

import base64
import csv
import io
import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from skewd.present.escape import printable, spreadsheet_text
from skewd.report import escaping
from skewd.report.document import SAMPLE_MARK, Picture, Report, Table, anchor

_NUMBER = re.compile(r"[-+]?\d+(\.\d+)?(e[-+]?\d+)?")


def report_files(report: Report) -> dict[str, str | bytes]:
    """Return each file's content by its path within the report's folder."""
    mark, tables = SAMPLE_MARK if report.is_sample else "", list(report.blocks(Table))
    files: dict[str, str | bytes] = {}
    for table in tables:
        files[f"tables/{table.name}.csv"] = _csv(table, report.is_sample)
        for suffix in ("md", "tex"):
            files[f"tables/{table.name}.{suffix}"] = _fill(f"table.{suffix}", table=table, mark=mark)
    files["tables/all-tables.tex"] = _fill(
        "all-tables.tex", tables=sorted(tables, key=_papers_first), mark=mark
    )
    for picture in report.blocks(Picture):
        files |= {f"figures/{picture.name}.png": picture.png, f"figures/{picture.name}.pdf": picture.pdf}
    return files | {name: _fill(name, report=report, mark=mark) for name in ("report.html", "README.md")}


def table_files(table: Table, is_sample: bool) -> dict[str, str | bytes]:
    """Return a table that stands alone: as Markdown, and as a LaTeX float with a caption and a label."""
    mark = SAMPLE_MARK if is_sample else ""
    return {
        f"{table.name}.md": _fill("table.md", table=table, mark=mark),
        f"{table.name}.tex": _fill("float.tex", table=table, mark=mark),
    }


def first_line(is_sample: bool) -> str:
    """The comment that opens a report's README.md, by which a later build knows it."""
    return f"<!-- Written by `skewd report` from {'sample' if is_sample else 'full'} results. -->"


def _papers_first(table: Table) -> str:
    return table.name if table.name.startswith("table-") else "~"


def _fill(template: str, **values: Any) -> str:
    return _environment().get_template(f"{template}.j2").render(**values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("skewd.report"),
        autoescape=select_autoescape(["html.j2"]),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "anchor": anchor,
        "md": escaping.markdown,
        "tex": escaping.latex,
        "tex_label": lambda title: "-".join(re.findall("[a-z0-9]+", title.lower())),
        "minus": lambda latex: re.sub(r"(?<![A-Za-z])\{-\}(?=\d)", "$-$", latex),
        "text": printable,
        "base64": lambda content: base64.b64encode(content).decode(),
        "kind": lambda block: type(block).__name__,
    }
    environment.globals["first_line"] = first_line
    return environment


def _csv(table: Table, is_sample: bool) -> str:
    """One row per row; a column with values of the paper's is followed by them, and by the comparison."""
    columns = [(table.columns[0], [row.label for row in table.rows])]
    if any(row.origin for row in table.rows):
        columns.append(("Origin", [row.origin for row in table.rows]))
    for index, name in enumerate(table.columns[1:]):
        cells = [row.cells[index] for row in table.rows]
        columns.append((name, [cell.ours for cell in cells]))
        if any(cell.paper for cell in cells):
            columns.append((f"{name} (paper)", [cell.paper for cell in cells]))
            columns.append(
                (f"{name} (differs)", [{True: "yes", False: "no", None: ""}[c.differs] for c in cells])
            )
    if is_sample:
        columns.insert(1, ("SAMPLE", ["SAMPLE"] * len(table.rows)))
    return csv_text(zip(*([name, *values] for name, values in columns), strict=True))


def csv_text(lines: Iterable[Iterable[str]]) -> str:
    """Return CSV in which a spreadsheet takes nothing for a formula."""
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows(
        [text if _NUMBER.fullmatch(text) else spreadsheet_text(text) for text in line] for line in lines
    )
    return file.getvalue()
