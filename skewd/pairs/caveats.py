"""What to know before trusting the answer for a pair."""

from collections.abc import Sequence

from skewd.pairs.auto.explanation import MAX_ROWS
from skewd.pairs.auto.rule import AutoFits
from skewd.pairs.pair import StandardPair
from skewd.stats.serial import variance_inflation

MISFIT_LEVEL = 0.01
NEITHER_FITS = (
    "In neither direction are the residuals independent of the supposed cause. A hidden common cause (a "
    "confounder), or a mechanism outside the model, may be at work."
)


def on_the_recording(pair: StandardPair, fits: AutoFits, names: Sequence[str]) -> list[str]:
    """Say how SkewD-Auto took the data, where it did not take them at face value."""
    notes = []
    for name, variable in zip(names, (fits.forward.cause, fits.backward.cause), strict=True):
        if variable.has_few_levels:
            notes.append(
                f"{name!r} takes only {variable.counts.size} values, which were modelled as ordered levels."
            )
        for pile in variable.piles():
            is_floor = variable.values[pile][0] == variable.values.min()
            limit, end, beyond = ("floor", "smallest", "less") if is_floor else ("ceiling", "largest", "more")
            notes.append(
                f"{name!r} has a {limit}: {pile.mean():.0%} of the rows are at its {end} value, which was taken to "
                f"mean that much or {beyond}."
            )
    if pair.x.size > MAX_ROWS:
        notes.append(f"The rule auto used a random {MAX_ROWS:,} of the rows; any others used all.")
    return notes


def on_serial_rows(pair: StandardPair, fits: AutoFits | None) -> list[str]:
    if not pair.is_serial:
        return []
    fact = "The rows are serially dependent, as in a time series"
    if fits is None:
        worth = pair.x.size / variance_inflation(pair.x, pair.y)
        return [f"{fact}, and worth about {worth:,.0f} independent ones. Only the rule auto allows for that."]
    worth = fits.forward.rows.size / fits.inflation
    return [f"{fact}. Their evidence was counted as that of {worth:,.0f} independent rows."]
