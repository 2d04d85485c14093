"""The few lines with which the report opens, each with a link to its evidence."""

from collections.abc import Sequence

from skewd.report import causes
from skewd.report.claims import NOT_REPRODUCED, PARTLY, REPRODUCED
from skewd.report.comparisons import Comparison
from skewd.report.document import NOT_RUN, Claim, Headline, listing

CLAIMS = "Claims"
EXPLANATIONS = "Why some values differ"
RECORD = "Failures and provenance"


def headlines(
    claims: Sequence[Claim], compared: Sequence[Comparison], missing: Sequence[str], is_sample: bool
) -> list[Headline]:
    if is_sample:
        lines = [Headline("This sample shows that the experiments run. It gives no verdicts.", [CLAIMS])]
    else:
        lines = [*_on_claims(claims), _on_values(compared)]
    if missing:
        lines.append(Headline(f"Not run for lack of data: {listing(missing)}.", [RECORD]))
    return lines


def _on_claims(claims: Sequence[Claim]) -> list[Headline]:
    titles = {
        verdict: [claim.title for claim in claims if claim.verdict == verdict]
        for verdict in (REPRODUCED, PARTLY, NOT_REPRODUCED, NOT_RUN)
    }
    tally = listing(f"{len(found)} {verdict}" for verdict, found in titles.items() if found)
    shortfalls = [
        Headline(f"{verdict.capitalize()}:", titles[verdict])
        for verdict in (PARTLY, NOT_REPRODUCED)
        if titles[verdict]
    ]
    return [Headline(f"Of the paper's {len(claims)} claims tested here: {tally}.", [CLAIMS]), *shortfalls]


def _on_values(compared: Sequence[Comparison]) -> Headline:
    differing = [found.cell for found in compared if found.cell.differs]
    unexplained = sum(cell.cause == causes.UNKNOWN for cell in differing)
    agreeing = len(compared) - len(differing)
    text = f"{agreeing} of {len(compared)} values agree with the paper's within sampling error."
    if differing:
        inferred = len(differing) - unexplained
        text += (
            f" We infer a cause for {inferred} of the others, and know none for {unexplained}."
            if unexplained
            else f" For each of the other {inferred}, we infer a cause."
        )
    return Headline(text, [EXPLANATIONS])
