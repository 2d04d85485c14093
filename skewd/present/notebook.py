"""An answer as HTML for a notebook. It sets no text colour, so it suits light and dark themes."""

from html import escape

from skewd.present.escape import printable
from skewd.present.summary import Section, Summary

_CELL = "padding:0.2em 1.2em 0.2em 0;text-align:"
_WARNING = "margin:0.5em 0;padding:0.2em 0.7em;border-left:3px solid #e69f00"


def to_html(summary: Summary) -> str:
    """Return a fragment of HTML."""
    parts = [f'<p style="margin:0 0 0.4em;font-size:1.3em"><strong>{_text(summary.headline)}</strong></p>']
    parts += [_warning(summary.caution)] if summary.caution else []
    parts += [f'<p style="margin:0.2em 0">{_text(fact)}</p>' for fact in summary.facts]
    parts += map(_warning, summary.warnings)
    parts += [_table(section) for section in summary.sections]
    # The classes keep MathJax from reading the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:48em">{"".join(parts)}</div>'


def _warning(text: str) -> str:
    return f'<p style="{_WARNING}"><strong>Warning:</strong> {_text(text)}</p>'


def _table(section: Section) -> str:
    def row(cells: tuple[str, ...], tag: str) -> str:
        sides = ["right" if j in section.numeric else "left" for j in range(len(cells))]
        tagged = (
            f'<{tag} style="{_CELL}{side}">{_text(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f"<tr>{''.join(tagged)}</tr>"

    header, *body = section.rows
    return (
        '<table style="margin:0.9em 0 0.3em;border-collapse:collapse;color:inherit;font-size:inherit">'
        f'<thead style="border-bottom:1px solid #888">{row(header, "th")}</thead>'
        f"<tbody>{''.join(row(cells, 'td') for cells in body)}</tbody></table>"
        f'<p style="margin:0;font-size:0.9em;opacity:0.8">{_text(section.caption)}</p>'
    )


def _text(text: str) -> str:
    return escape(printable(text))
