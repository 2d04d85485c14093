"""What each parent does to its child, and how strongly."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from skewd.arrays import FloatArray
from skewd.graphs.finding import FoundGraph, Influence
from skewd.graphs.nodes.columns import NodeColumns
from skewd.graphs.nodes.curved import CurvedModel
from skewd.graphs.nodes.effects import family_effects
from skewd.graphs.nodes.fit import can_fit
from skewd.graphs.nodes.logit import LogitModel
from skewd.graphs.nodes.predictor import LinearPredictor
from skewd.graphs.nodes.variables import Variable
from skewd.graphs.structure import Nodes, parents_of

_CLEAR_SUPPORT = 3.0  # the log Bayes factor from which a term is taken as real
_BENDING_SHARE = 0.15  # of a curve's rises and falls, that goes against its trend
_JOINT_RATIO = 2.0  # of a product's part to the parent's own, from which its slope changes sign in many rows
_TRACED = np.linspace(0.025, 0.975, 39)  # the quantiles of the parent along which a curve is followed


class Description(NamedTuple):
    """``strength`` is the spread of the parent's part in the child's level, or else in its log scale."""

    influence: Influence | None
    strength: float | None


class _Parts(NamedTuple):
    """What a parent adds in each row: to the level (a row for each contrast), and to the log scale."""

    level: FloatArray
    spread: FloatArray
    level_support: float
    spread_support: float
    product: FloatArray  # what it adds to the level together with other parents
    product_support: float


def with_influences(found: FoundGraph, columns: NodeColumns) -> FoundGraph:
    """Add to each edge of a graph what it does to its effect, and how strongly."""
    fields = {}
    for child, parents in enumerate(parents_of(found.dag[np.ix_(columns.order, columns.order)])):
        effects = family_effects(columns, child, parents)
        for parent, description in _describe_family(columns, child, parents).items():
            fields[columns.names[parent], columns.names[child]] = (
                description._asdict() | effects[parent]._asdict()
            )
    edges = (replace(edge, **fields[edge.cause, edge.effect]) for edge in found.edges)
    return replace(found, edges=tuple(edges))


def _describe_family(columns: NodeColumns, child: int, parents: Nodes) -> dict[int, Description]:
    effect, causes = columns.cut_with_whole_causes(child, parents, columns.complete_rows(parents | {child}))
    if not parents or not can_fit(effect, causes):
        return dict.fromkeys(parents, Description(None, None))
    if effect.kind == "continuous":
        curved = CurvedModel(effect.response, causes)
        parts = {j: _continuous_parts(curved, j) for j in causes}
    else:
        logit = LogitModel(effect, causes)
        parts = {j: _discrete_parts(logit, j) for j in causes}
    return {
        j: _describe(parts[j], causes[j], effect, columns.signs[j] * columns.signs[child]) for j in causes
    }


def _describe(parts: _Parts, cause: Variable, effect: Variable, sign: float) -> Description:
    strength = float(np.sqrt(parts.level.var(axis=1).mean()))
    is_mostly_joint = parts.product.std() > _JOINT_RATIO * strength or parts.level_support < _CLEAR_SUPPORT
    if is_mostly_joint and parts.product_support > max(parts.level_support, parts.spread_support):
        can_bend = len(cause.curve) > 0  # two levels cannot, nor can categories
        return Description("bends" if can_bend else "shifts", float(parts.product.std()))
    if parts.level_support < min(_CLEAR_SUPPORT, parts.spread_support):
        return Description("spread", float(parts.spread.std()))
    if "nominal" in (cause.kind, effect.kind):
        return Description("shifts", strength)
    steps = sign * _steps_along(cause.line[0], parts.level[0])
    rises = steps.clip(min=0).sum()
    falls = -steps.clip(max=0).sum()
    if min(rises, falls) > _BENDING_SHARE * (rises + falls):
        return Description("bends", strength)
    return Description("raises" if rises > falls else "lowers", strength)


def _steps_along(x: FloatArray, curve: FloatArray) -> FloatArray:
    """Return how a function of x changes from one quantile of x to the next."""
    order = x.argsort()
    traced = order[(_TRACED * x.size).astype(int)]
    return np.diff(curve[traced if np.ptp(x[traced]) else order[[0, -1]]])


def _level_positions(predictor: LinearPredictor, parent: int) -> np.ndarray:
    """A parent's line, and its curve if the evidence for one is clear."""
    is_curved = predictor.support(predictor.positions(parent, "curve")) > _CLEAR_SUPPORT
    return predictor.positions(parent, "line", "curve") if is_curved else predictor.positions(parent, "line")


def _continuous_parts(model: CurvedModel, parent: int) -> _Parts:
    level = _level_positions(model.location, parent)
    product = model.location.positions(parent, "product")
    spread = model.scale.positions(parent)
    return _Parts(
        level=model.location.values(level)[np.newaxis],
        spread=model.scale.values(spread),
        level_support=model.location.support(level),
        spread_support=model.scale.support(spread),
        product=model.location.values(product),
        product_support=model.location.support(product) if product.size else -np.inf,
    )


def _discrete_parts(model: LogitModel, parent: int) -> _Parts:
    """A parent's part is how the child's expected contrasts vary with it, the other parents being at their means."""
    predictor = model.predictor
    level = _level_positions(predictor, parent)
    spread = predictor.positions(parent, "spread")
    expected = model.expected_contrasts(np.append(level, spread))
    return _Parts(
        level=expected[model.level_contrasts],
        spread=expected[min(1, len(expected) - 1)],
        level_support=predictor.support(level),
        spread_support=predictor.support(spread) if spread.size else -np.inf,
        product=np.zeros(1),
        product_support=-np.inf,
    )
