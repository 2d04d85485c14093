"""Tables whose rows do not mean what the methods take them to mean. There is no proof, so these only warn."""

import re
from collections.abc import Sequence

import numpy as np

from skewd.limits import FEW_LEVELS
from skewd.prepare.kinds import Column
from skewd.prepare.row_labels import words_of

_WEIGHT = re.compile(
    r"(.* )?(sample|sampling|survey|design|case|person|household|hh|final|frequency|freq|probability|p|pop"
    r"|population|post ?strat\w*) ?(weights?|wt|wgt)|fnlwgt|perwt|hhwt|wt ?(mec|int) ?\dyr"
)
_VALUE = re.compile(r"(obs )?(values?|val)")
_VARIABLE = re.compile(r"(.* )?(variables?|var|name|key|measure|metric|indicator|parameter|series|feature)")


def on_the_design(columns: Sequence[Column]) -> list[str]:
    warnings = [
        f"{column.name!r} looks like survey weights, which are not supported: every row counts the same, and the "
        f"column was taken as a variable. To leave it out, give it the type ignore."
        for column in columns
        if _WEIGHT.fullmatch(words_of(column.name))
        and column.kind == "number"
        and not (column.values < 0).any()
    ]
    rising = [repr(column.name) for column in columns if _only_rises(column)]
    if len(rising) > 1:
        warnings.append(
            f"{', '.join(rising)} only rise from row to row, as running totals do. Such columns look related whether "
            "or not they are, so use their differences."
        )
    for value in (column for column in columns if _VALUE.fullmatch(words_of(column.name))):
        warnings += [
            f"The table looks to be in long form: {value.name!r} holds a different variable for each {names.name!r}. "
            f"Give each its own column first, as with pandas' table.pivot(index=..., columns={names.name!r}, "
            f"values={value.name!r})."
            for names in columns
            if names.kind == "category"
            and _VARIABLE.fullmatch(words_of(names.name))
            and np.nanmax(names.values) > 0
        ]
    return warnings


def _only_rises(column: Column) -> bool:
    steps = np.diff(column.values[np.isfinite(column.values)] / 2)  # halved, so that no step overflows
    return bool((steps >= 0).all() and np.count_nonzero(steps) > FEW_LEVELS)
