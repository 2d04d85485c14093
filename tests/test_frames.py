"""polars and pyarrow give the answers that pandas gives."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from skewd import InputError, discover_graph, infer_direction
from skewd.prepare.frames import as_pandas

RAIN = np.random.default_rng(0).uniform(0, 3, 150)
FLOW = RAIN**2 + np.random.default_rng(1).normal(size=150)
COLUMNS = {"rain": [None, *RAIN[1:].tolist()], "flow": FLOW.tolist()}


@pytest.mark.parametrize("make", [pl.DataFrame, pl.LazyFrame, pa.table, pa.record_batch])
def test_a_graph_keeps_the_names(make):
    found = discover_graph(make(COLUMNS))
    assert tuple(found.names) == ("rain", "flow")
    assert np.array_equal(found.adjacency, discover_graph(pd.DataFrame(COLUMNS)).adjacency)


@pytest.mark.parametrize(
    "column", [pl.DataFrame(COLUMNS).get_column, lambda name: pa.table(COLUMNS).select([name])]
)
def test_a_pair_keeps_the_names(column):
    found = infer_direction(column("rain"), column("flow"))
    assert tuple(found.names) == ("rain", "flow")
    assert found.score == infer_direction(COLUMNS["rain"], COLUMNS["flow"]).score


@pytest.mark.parametrize("make", [pl.Series, pa.array, lambda values: pl.DataFrame({"flow": values})])
def test_a_column_without_an_index_pairs_by_position_with_one_that_has_its_own(make):
    rain = pd.Series(RAIN, index=np.arange(150)[::-1])
    assert infer_direction(rain, make(FLOW)).score == infer_direction(RAIN, FLOW).score


def test_given_columns_without_an_index_go_by_position_and_two_indexes_must_still_agree():
    rain = pd.Series(RAIN, index=np.arange(150)[::-1])
    other = {"wind": np.random.default_rng(2).normal(size=150)}
    found = infer_direction(rain, FLOW, given=pl.DataFrame(other))
    assert found.score == infer_direction(RAIN, FLOW, given=other).score
    with pytest.raises(InputError, match="different indexes"):
        infer_direction(rain, pl.Series(FLOW), given=pd.DataFrame(other))


@pytest.mark.parametrize("convert", [lambda frame: frame, pl.DataFrame.to_arrow])
def test_text_categories_booleans_and_nulls_are_kept(convert):
    frame = pl.DataFrame({"text": ["a", None], "kind": pl.Series(["u", None], dtype=pl.Categorical)})
    found = as_pandas(convert(frame.with_columns(ok=pl.Series([True, None]))))
    assert found.iloc[0].tolist() == ["a", "u", True]
    assert found.iloc[1].isna().all()
    assert found["kind"].dtype == "category"


@pytest.mark.parametrize("value", [RAIN, pd.Series(RAIN), [1, 2], None, pl.Float64])
def test_anything_else_passes_through(value):
    assert as_pandas(value) is value
