import numpy as np
import pytest
from scipy.special import logsumexp
from scipy.stats import norm
from sklearn.model_selection import GridSearchCV, PredefinedSplit
from sklearn.neighbors import KernelDensity

from skewd.arrays import standardise
from skewd.stats.kde import BANDWIDTHS, FOLDS, kde_loglik, kernel_loglik


@pytest.mark.parametrize("bandwidth", [0.01, 0.2, 10.0])
def test_held_out_likelihood_is_right_far_in_the_tails(bandwidth):
    x = np.sort(standardise(np.random.default_rng(0).standard_t(1.5, 300)))
    folds = np.arange(300) % FOLDS
    terms = np.where(folds[:, None] != folds, norm.logpdf(x[:, None], x, bandwidth), -np.inf)
    expected = (logsumexp(terms, axis=1) - np.log(240)).sum()
    assert kernel_loglik(x, folds, bandwidth, True) == pytest.approx(expected, abs=1e-3)


def test_estimate_equals_scikit_learn():
    x = standardise(np.random.default_rng(1).gamma(2, size=200))
    column = np.sort(x)[:, None]
    split = PredefinedSplit(np.random.default_rng(0).permutation(200) % FOLDS)
    search = GridSearchCV(KernelDensity(), {"bandwidth": BANDWIDTHS}, cv=split).fit(column)
    assert kde_loglik(x) == pytest.approx(search.best_estimator_.score(column), abs=1e-3)
