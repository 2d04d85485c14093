import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch

import skewd

NO_FORMULA = r"$\nonsense{$ in $"


@pytest.fixture(scope="module")
def fitted():
    rng = np.random.default_rng(0)
    cause = rng.normal(50, 10, 400)
    effect = 1000 + 30 * np.tanh((cause - 50) / 6) + 3 * rng.gamma(3, size=400)
    return skewd.infer_direction(effect, cause, names=(NO_FORMULA, "$\\bad{$"))


def test_each_band_covers_its_share_of_the_points(fitted, tmp_path):
    figure = fitted.plot(tmp_path / "fits.png")
    assert (tmp_path / "fits.png").read_bytes().startswith(b"\x89PNG")
    left, right, *_ = figure.axes
    assert "chosen" in right.get_title()
    assert (left.get_ylabel(), right.get_ylabel()) == fitted.names[::-1]
    points, wide, narrow = right.collections
    np.testing.assert_array_equal(points.get_offsets(), np.column_stack([fitted.y, fitted.x]))
    for band, share in ((wide, 0.9), (narrow, 0.5)):
        assert band.get_paths()[0].contains_points(points.get_offsets()).mean() == pytest.approx(
            share, abs=0.07
        )


def test_without_models_a_sample_of_the_data_is_drawn(make_pair, tmp_path):
    figure = make_pair(x=np.arange(6000.0), y=np.arange(6000.0)).plot(tmp_path / "data.png")
    assert len(figure.axes[0].collections[0].get_offsets()) == 5000
    assert "5,000 of 6,000" in figure.get_suptitle()


def test_causes_are_drawn_above_their_effects(make_graph, tmp_path):
    (axes,) = make_graph(("a", "b", NO_FORMULA, "d")).plot(tmp_path / "graph.svg").axes
    heights = [text.get_position()[1] for text in axes.texts]
    assert heights == sorted(set(heights), reverse=True)
    assert sum(isinstance(child, FancyArrowPatch) for child in axes.get_children()) == 3
