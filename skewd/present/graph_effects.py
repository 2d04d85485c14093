"""An edge's effect in the columns' own units, in a few words."""

from skewd.graphs.finding import Edge

MEANING = "The effect is the average change, in its own units, per unit or level of the cause."
_LEVELS_SHOWN = 2


def effect_text(edge: Edge) -> str | None:
    """Of a cause's many levels, name those that differ most from the first."""
    in_probability = "" if edge.probability_of is None else f" in P({edge.probability_of})"
    if edge.per_unit is not None:
        return _signed(edge.per_unit) + in_probability
    if not edge.per_level:
        return None
    (reference, _), *others = edge.per_level
    others.sort(key=lambda level: -abs(level[1]))
    shown = ", ".join(f"{name} {_signed(change)}" for name, change in others[:_LEVELS_SHOWN])
    more = ", …" if len(others) > _LEVELS_SHOWN else ""
    return f"{shown}{more}{in_probability} against {reference}"


def _signed(change: float) -> str:
    rounded = float(f"{change:.3g}")
    return f"{rounded:+,g}"
