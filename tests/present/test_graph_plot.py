from itertools import combinations, pairwise

import numpy as np
import pytest
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from scipy.spatial.distance import pdist

from skewd import Edge, GraphResult
from skewd.present.text import distinct_labels, in_two_lines

NAMES = tuple(f"column {j}" for j in range(20))
LOGGER = "Temperature, logger 12345678, sensor 12345678"


def draw(tmp_path, edges, names=NAMES):
    empty = np.zeros((len(names),) * 2, np.int8)
    figure = GraphResult(empty, empty, names, tuple(edges), "score", 100, 0, ()).plot(tmp_path / "graph.png")
    (axes,) = figure.axes
    boxes = [patch.get_bbox() for patch in axes.patches if isinstance(patch, FancyBboxPatch)]
    lines = [patch._path_original for patch in axes.patches if isinstance(patch, FancyArrowPatch)]
    return figure, boxes, lines


def random_pairs(count):
    return np.random.default_rng(0).permutation(list(combinations(NAMES, 2)))[:count].tolist()


@pytest.mark.parametrize(
    "pairs",
    [[], list(pairwise(NAMES)), [(NAMES[0], name) for name in NAMES[1:]], random_pairs(50)],
    ids=["no edges", "chain", "star", "dense"],
)
def test_twenty_nodes_fit_a_screen_and_nothing_covers_a_box(tmp_path, pairs):
    figure, boxes, lines = draw(tmp_path, [Edge(*pair, "given") for pair in pairs])
    assert (figure.get_size_inches() <= (18, 8.5)).all()
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert not any(line.intersects_bbox(box.padded(-0.01), filled=False) for line in lines for box in boxes)
    figure.draw_without_rendering()
    to_data = figure.axes[0].transData.inverted()
    for text, box in zip(figure.axes[0].texts, boxes, strict=True):
        assert text.get_size() >= 7
        assert all(
            box.contains(*corner) for corner in text.get_window_extent().transformed(to_data).corners()
        )


def test_each_line_joins_its_own_boxes_at_places_of_its_own(tmp_path):
    pairs = random_pairs(50)
    _, boxes, lines = draw(tmp_path, [Edge(*pair, "given") for pair in pairs])
    ends = np.array([line.vertices[[0, -1]] for line in lines])
    assert pdist(ends.reshape(-1, 2)).min() > 0.15
    for name, end in zip(np.ravel(pairs), ends.reshape(-1, 2), strict=True):
        assert boxes[NAMES.index(name)].padded(0.01).contains(*end)


def test_lags_may_repeat_a_pair_and_go_back_and_a_columns_own_past_is_a_note(tmp_path):
    edges = [("b", "a", 1), ("a", "b", 0), ("a", "b", 3), ("b", "b", 2), ("b", "b", 1)]
    figure, _, lines = draw(tmp_path, [Edge(a, b, "given", lag=lag) for a, b, lag in edges], ("a", "b"))
    assert [text.get_text() for text in figure.axes[0].texts] == ["a", "b", "own past: lag 1, 2", "1", "3"]
    assert [line.vertices[-1, 1] < line.vertices[0, 1] for line in lines] == [True, False, True]


@pytest.mark.parametrize(
    ("names", "labels"),
    [
        (["rain", "a\nb"], ["rain", r"a\nb"]),
        ([f"{LOGGER}, depth {k}" for k in (5, 50)], ["Temperature … depth 5", "Temperature … depth 50"]),
        (
            [f"mean_soil_moisture_in_the_{side}_field_over_the_whole_season" for side in ("north", "south")],
            ["mean … the_north …", "mean … the_south …"],
        ),
        (["x" * 60 + end for end in "ab"], ["x" * 29 + "…" + "x" * 13 + end for end in "ab"]),
    ],
)
def test_a_label_keeps_what_tells_its_name_from_the_others(names, labels):
    assert distinct_labels(names, 44) == labels


def test_labels_differ_even_where_no_word_can_be_kept():
    labels = distinct_labels(["x" * 50 + middle + "x" * 50 for middle in "abc"], 44)
    assert len(set(labels)) == 3
    assert max(map(len, labels)) <= 48


def test_a_long_label_breaks_between_words():
    assert in_two_lines("compressive_strength_in_MPa", 20) == "compressive_\nstrength_in_MPa"
    assert in_two_lines("x" * 30, 20) == "x" * 15 + "\n" + "x" * 15
