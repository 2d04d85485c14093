"""Take the data frames of other libraries, such as polars and pyarrow, as pandas'."""

from typing import Any

_FAMILIAR = ("builtins", "numpy", "pandas")


def as_pandas(value: Any) -> Any:
    """Convert a table or column that narwhals reads, with its names, nulls and types. Return all else as it is.

    A lazy table is computed. A pyarrow column has no name to keep.
    """
    library = type(value).__module__.partition(".")[0]
    if library in _FAMILIAR:
        return value
    if library == "pyarrow" and hasattr(
        value, "to_pandas"
    ):  # also an Array or a RecordBatch, unlike narwhals
        return value.to_pandas()

    import narwhals

    wrapped = narwhals.from_native(value, allow_series=True, pass_through=True)
    if isinstance(wrapped, narwhals.LazyFrame):
        wrapped = wrapped.collect()
    if isinstance(wrapped, narwhals.DataFrame):
        return wrapped.to_pandas()
    if isinstance(wrapped, narwhals.Series):
        return wrapped.to_pandas().rename(wrapped.name or None)
    return value
