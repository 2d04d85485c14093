"""What to know before trusting the answer for a pair."""

from collections.abc import Sequence

from skewd.pairs.auto.explanation import MAX_ROWS
from skewd.pairs.auto.rule import AutoFits
from skewd.pairs.pair import StandardPair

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
