"""Take the data frames of other libraries, such as polars and pyarrow, as pandas'."""

from typing import Any

_FAMILIAR = ("builtins", "numpy", "pandas")
_MADE_UP_INDEX = "skewd: the index is made up"  # a key of ``attrs``, which a table hands on to its columns


def as_pandas(value: Any) -> Any:
    """Convert a table or column that narwhals reads, with its names, nulls and types. Return all else as it is.

    A lazy table is computed. A pyarrow column has no name to keep.
    """
    library = type(value).__module__.partition(".")[0]
    if library in _FAMILIAR:
        return value
    is_arrow = library == "pyarrow" and hasattr(value, "to_pandas")  # narwhals takes no Array or RecordBatch
    converted = value.to_pandas() if is_arrow else _by_narwhals(value)
    if converted is not value and not hasattr(type(value), "iloc"):  # Modin and cuDF do have an index
        converted.attrs[_MADE_UP_INDEX] = True
    return converted


def has_own_index(value: Any) -> bool:
    """Whether a pandas object had its index before :func:`as_pandas`. The rows of any other go by position."""
    return not value.attrs.get(_MADE_UP_INDEX)


def _by_narwhals(value: Any) -> Any:
    import narwhals

    wrapped = narwhals.from_native(value, allow_series=True, pass_through=True)
    if isinstance(wrapped, narwhals.LazyFrame):
        wrapped = wrapped.collect()
    if isinstance(wrapped, narwhals.DataFrame):
        return wrapped.to_pandas()
    if isinstance(wrapped, narwhals.Series):
        return wrapped.to_pandas().rename(wrapped.name or None)
    return value
