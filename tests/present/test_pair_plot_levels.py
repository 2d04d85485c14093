"""Plots of pairs with levels, with long names and without an answer."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb

import skewd

MEANS = {"north": 2.0, r"$\south{$": -2.0, "east": 0.0}


@pytest.fixture(scope="module")
def sites():
    rng = np.random.default_rng(0)
    site = rng.choice(list(MEANS), 600)
    return skewd.infer_direction(site, rng.normal([MEANS[name] for name in site]), min_confidence=1)


def test_each_level_has_its_name_its_points_and_its_median(sites, tmp_path):
    top, reverse, bottom, _ = sites.plot(tmp_path / "sites.png").axes
    names = [tick.get_text() for tick in bottom.get_xticklabels()]
    assert names == [tick.get_text() for tick in reverse.get_yticklabels()] == sorted(MEANS, key=MEANS.get)
    across, up = top.collections[0].get_offsets().T
    assert np.unique(across).size == 600
    medians = top.lines[0].get_ydata()[::3]
    for place, name in enumerate(names):
        assert up[np.round(across) == place].mean() == pytest.approx(MEANS[name], abs=0.25)
        assert medians[place] == pytest.approx(MEANS[name], abs=0.25)


def test_an_effect_with_levels_is_drawn_as_its_mean_level(sites, tmp_path):
    (curve,) = sites.plot(tmp_path / "sites.png").axes[1].lines
    fitted = np.interp(sites.y, *curve.get_data())
    for part in (sites.y < -1, np.abs(sites.y) < 1, sites.y > 1):
        assert fitted[part].mean() == pytest.approx(sites.x[part].mean(), abs=0.08)


def test_an_undecided_fit_is_not_grey_like_the_points(sites, tmp_path):
    assert sites.direction == "undecided"
    assert np.ptp(to_rgb(sites.plot(tmp_path / "sites.png").axes[0].lines[0].get_color())) > 0.5


def test_long_names_keep_the_part_that_differs(make_pair, tmp_path):
    start = "How much do you agree with the following statement about the place where you work at present? "
    figure = make_pair(names=(start + "Pay", start + "Hours")).plot(tmp_path / "long.png")
    assert figure.axes[0].get_xlabel().endswith("Pay")
    assert figure.axes[0].get_ylabel().endswith("Hours")
    assert "Pay" in figure.get_suptitle()
