from collections import Counter

import numpy as np
import pandas as pd
import pytest

from skewd.baselines.fewer_values import FewerValues
from skewd.datasets.real_pairs import (
    LEVELS,
    load_level_pairs,
    load_real_pairs,
    registry,
    roles_of_levels,
    source_files,
)


@pytest.fixture(scope="module")
def pairs(mirror):
    if not (mirror / "Rdatasets").is_dir():
        pytest.skip("the mirror has no folder Rdatasets")
    return load_real_pairs().items


def test_the_registry_has_105_pairs_from_82_files():
    assert list(source_files()) == list(range(1, 106))
    assert len(set(source_files().values())) == 82


def test_the_registry_holds_the_reference_labels(reference):
    expected = pd.read_csv(reference / "real_pairs.csv")
    labels = [label for entry in registry()["files"].values() for label in entry["pairs"]]
    assert [f"csv/{file}" for file in source_files().values()] == list(expected["file"])
    for column in ("cause", "effect", "basis"):
        assert [label[column] for label in labels] == list(expected[column])
    for flag in ("cause_is_time", "likely_confounded", "partly_computed", "dependent_rows"):
        assert [flag in label.get("flags", ()) for label in labels] == list(expected[flag] == 1)


def test_pairs_are_complete_capped_weighted_by_file_and_in_either_order(pairs):
    weights = Counter()
    for pair in pairs:
        weights[source_files()[pair.number]] += pair.weight
        assert np.isfinite(pair.x + pair.y).all()
    assert list(weights.values()) == pytest.approx([1] * 82)
    assert max(len(pair.x) for pair in pairs) == 2000
    assert 35 < sum(pair.x_is_cause for pair in pairs) < 70


def test_a_sorted_file_is_shuffled_the_same_way_each_time(pairs, mirror):
    index = list(source_files().values()).index("MASS/mcycle.csv")
    stored = pd.read_csv(mirror / "Rdatasets/csv/MASS/mcycle.csv")
    pair = pairs[index]
    times, acceleration = (pair.x, pair.y) if pair.x_is_cause else (pair.y, pair.x)
    assert sorted(zip(times, acceleration, strict=True)) == sorted(
        map(tuple, stored[["times", "accel"]].values)
    )
    assert list(times) != list(stored["times"])
    np.testing.assert_array_equal(load_real_pairs().items[index].x, pair.x)


def test_the_column_with_fewer_values_is_the_cause_and_a_tie_is_no_decision():
    fine = np.arange(12.0)
    assert FewerValues().score(fine % 3, fine, seed=0) == {"Fewer values": pytest.approx(np.log(4))}
    assert FewerValues().score(fine, fine**2, seed=0) == {"Fewer values": 0}


def test_the_registry_holds_the_reference_labels_of_the_level_pairs(reference):
    expected = pd.read_csv(reference / "level_pairs.csv", keep_default_na=False)
    found = [
        (
            f"csv/{file}",
            label["cause"],
            label["effect"],
            label["few_levels"],
            "|".join(label.get("order", ())),
        )
        for file, entry in registry()["level_files"].items()
        for label in entry["pairs"]
    ]
    assert sorted(found) == sorted(
        map(tuple, expected[["file", "cause", "effect", "few_levels", "levels"]].values)
    )


@pytest.mark.usefixtures("pairs")
def test_a_level_pair_has_few_levels_where_its_label_says():
    items = load_level_pairs().items
    assert [pair.number for pair in items] == list(source_files(LEVELS)) == list(range(1, 54))
    for pair in items:
        x_has_levels = pair.x_is_cause == (roles_of_levels()[pair.number] == "cause")
        levels, measurement = (pair.x, pair.y) if x_has_levels else (pair.y, pair.x)
        assert 2 <= np.unique(levels).size <= 9 < np.unique(measurement).size
