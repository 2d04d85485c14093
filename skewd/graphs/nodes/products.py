"""Terms in two parents at once, as for a slope that depends on a category."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np
from scipy.special import chdtri

from skewd.arrays import FloatArray
from skewd.graphs.constants import Node
from skewd.graphs.nodes.fit import Parents
from skewd.graphs.nodes.predictor import Term


def product_terms(parents: Parents, effects: Mapping[int, FloatArray] | None = None) -> list[Term]:
    """Return, for each two parents, the products of their lines, and that of their fitted ``effects``."""
    terms = []
    for a, b in combinations(parents, 2):
        first, second = parents[a].line, parents[b].line
        if min(len(first), len(second)) > 1:  # two categories, whose table of cells could be vast
            first, second = first[: Node.CROSSED_CONTRASTS], second[: Node.CROSSED_CONTRASTS]
        features = (first[:, np.newaxis] * second).reshape(-1, first.shape[1])
        if effects:
            features = np.vstack([features, effects[a] * effects[b]])
        terms.append(Term(features, np.ones(len(features)), (a, b), "product"))
    return terms


def most_promising(terms: list[Term], residuals: FloatArray) -> list[Term]:
    """Keep the few terms that best predict some residuals. All would make a fit's cost grow with parents⁴."""
    if len(terms) <= Node.PRODUCTS:
        return terms
    statistics = [_chi_squared(term, residuals) - len(term.features) for term in terms]
    return [terms[k] for k in np.sort(np.argsort(statistics)[-Node.PRODUCTS :])]


def significant(terms: list[Term], residuals: FloatArray) -> list[Term]:
    """Keep the terms that clearly predict some residuals."""
    level = Node.PRODUCT_LEVEL / max(len(terms), 1)
    return [term for term in terms if _chi_squared(term, residuals) > chdtri(len(term.features), level)]


def _chi_squared(term: Term, residuals: FloatArray) -> float:
    """The sum of each feature's score statistic, with a variance that allows for unequal spread."""
    variances = term.features**2 @ residuals**2
    return float(((term.features @ residuals) ** 2 / np.maximum(variances, 1e-12)).sum())
