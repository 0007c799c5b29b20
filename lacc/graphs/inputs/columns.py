"""Taking columns of ids and weights from NumPy, Arrow, pandas, Polars or lists."""

import numbers
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from lacc.runtime.arrays import NumpyArray

from ..adapters import vectors_of
from ..findings import Finding
from ..findings.voices import PYTHON_OBJECTS
from ..ids import BYTES, NO_IDS, TEXT, UUID, Ids, is_composite, is_number_type
from ..ids.markers import repeated_markers
from ..ids.missing import Missing, nulls
from .arrow import as_column, is_list

EXACT_FLOATS = 2**53
"""Below this, a float64 holds every integer."""

NULL = "has a null id"


class BadId(ValueError):
    """A row of a column holds no usable id."""

    def __init__(self, name: str, row: int, cause: str) -> None:
        super().__init__(name, row, cause)
        self.name, self.row, self.cause = name, row, cause
        self.markers: list[Any] = []
        """Values in the column that may mean what a null does."""

    def __str__(self) -> str:
        if self.cause != NULL:
            return self.fault
        return Finding("null_id", cause=self.fault, markers=self.markers).worded(PYTHON_OBJECTS)

    @property
    def fault(self) -> str:
        """The cause and the row, without any advice."""
        return f"{self.name} {self.cause} in row {self.row} (counting from 0)"


class EdgeColumns(NamedTuple):
    """Two columns of ids, without the rows that lack one."""

    src: Ids
    dst: Ids
    kept: NumpyArray | slice = slice(None)
    """Which rows those are."""
    lone: tuple[Ids, Ids] = (NO_IDS, NO_IDS)
    """The ids, in each column, that have no partner."""

    @property
    def length(self) -> int:
        """How many rows there were."""
        return len(self.src if isinstance(self.kept, slice) else self.kept)


def as_edge_columns(
    src: Any, dst: Any, missing: Missing | None = None, names: Sequence[str] = ("src", "dst")
) -> EdgeColumns:
    """Return two columns of any library as ids. Without `missing`, a null in either is an error."""
    src, dst = (as_column(name, x, missing) for name, x in zip(names, (src, dst), strict=True))
    check_lengths(len(src), len(dst))
    if missing is None:
        try:
            return EdgeColumns(_ids(names[0], src), _ids(names[1], dst))
        except BadId as error:
            error.markers = sorted({*repeated_markers(src), *repeated_markers(dst)}, key=str)
            raise
    left, right = ~missing.where(src), ~missing.where(dst)
    kept = left & right
    lone = _ids_where(names[0], src, left & ~kept), _ids_where(names[1], dst, right & ~kept)
    return EdgeColumns(_ids_where(names[0], src, kept), _ids_where(names[1], dst, kept), kept, lone)


def check_lengths(sources: int, targets: int) -> None:
    """Refuse two columns of ends unless they are equally long."""
    if sources != targets:
        raise ValueError(f"src and dst have unequal lengths, {sources} and {targets}")


def as_ids(name: str, column: Any, missing: Missing | None = None) -> Ids:
    """Return a column of any library as Ids, in place where it can be, without any missing."""
    column = as_column(name, column, missing)
    if missing is None:
        return _ids(name, column)
    return _ids_where(name, column, ~missing.where(column))


def _ids_where(name: str, column: Any, keep: NumpyArray) -> Ids:
    if keep.all():
        return _ids(name, column)
    rows = np.flatnonzero(keep)
    try:
        return _ids(name, column.take(rows))
    except BadId as error:
        raise BadId(name, int(rows[error.row]), error.cause) from None


def _ids(name: str, column: Any) -> Ids:
    if len(column) == 0:
        return _empty_like(column)
    if isinstance(column, np.ndarray):
        return column if column.dtype.kind in "iu" else _whole(name, column)
    if (column.null_count or is_composite(column)) and (null := nulls(column)).any():
        raise BadId(name, int(null.argmax()), NULL)
    if is_number_type(column.type):
        return _ids(name, column.to_numpy())
    if not _is_id_type(column.type):
        hint = "a list is unhashable, so use a tuple" if is_list(column) else "cast it"
        raise TypeError(
            f"ids must be integers, text, bytes, UUIDs or tuples, "
            f"and {name} holds {column.type}: {hint}"
        )
    return column


def _is_id_type(kind: Any, is_part: bool = False) -> bool:
    """Whether an Arrow type holds ids. A tuple's part may also be a float, a flag or a time."""
    if pa.types.is_struct(kind):
        return kind.num_fields > 0 and all(_is_id_type(field.type, is_part=True) for field in kind)
    if kind in (TEXT, BYTES, UUID) or pa.types.is_fixed_size_binary(kind):
        return True
    return is_part and pa.types.is_primitive(kind) and not pa.types.is_interval(kind)


def as_weights(column: Any, length: int) -> NumpyArray:
    """Return a column as NumPy numbers. A null becomes NaN, which no threshold keeps."""
    weights = as_column("weights", column)
    if not isinstance(weights, np.ndarray):
        if pa.types.is_decimal(weights.type) or pa.types.is_null(weights.type):
            weights = weights.cast(pa.float64())
        weights = weights.to_numpy(zero_copy_only=False)
    if weights.dtype.kind not in "biuf":
        raise TypeError(f"weights must be real numbers, got {weights.dtype}")
    if len(weights) != length:
        raise ValueError(f"there are {length} edges and {len(weights)} weights: unequal lengths")
    return weights


def _empty_like(column: Any) -> Ids:
    if isinstance(column, np.ndarray):
        return column if column.dtype.kind in "iu" else NO_IDS
    if pa.types.is_integer(column.type):
        return column.to_numpy()
    return column if _is_id_type(column.type) else NO_IDS


def too_large(floats: NumpyArray) -> NumpyArray:
    """Return which are so large that neighbouring integers round to the same float."""
    limit = np.float64(min(2 ** (np.finfo(floats.dtype).nmant + 1), EXACT_FLOATS))
    return np.abs(floats) >= limit


def _whole(name: str, values: NumpyArray) -> Ids:
    """Return floats as integers, if they are certain to be the integers that they look like."""
    faults = {
        NULL: np.isnan(values),
        "has a float id too large to be exact": too_large(values),
        "has an id that is not a whole number": values != np.floor(values),
    }
    for cause, rows in faults.items():
        if rows.any():
            raise BadId(name, int(rows.argmax()), cause)
    return values.astype(np.int64)


def is_scalar(x: Any, tuples: bool = False) -> bool:
    """Whether x is one id, and not a column.

    A tuple is a column, unless its items are of several types, or the ids are known to be `tuples`
    and its items are not.
    """
    if isinstance(x, tuple):
        kinds = {numbers.Real if isinstance(item, numbers.Real) else type(item) for item in x}
        kinds = {str if issubclass(kind, str) else kind for kind in kinds} - {type(None)}
        return len(kinds) > 1 or (tuples and not kinds & {tuple, dict})
    columnar = isinstance(x, Iterable) or hasattr(x, "__arrow_c_stream__") or hasattr(x, "shape")
    return isinstance(x, str | bytes | dict) or getattr(x, "shape", None) == () or not columnar


def as_columns(u: Any, v: Any, tuples: bool) -> tuple[Any, Any, bool]:
    """Return u and v as columns, and whether both were single ids.

    A single id is repeated to the length of the other column.
    """
    scalars = is_scalar(u, tuples), is_scalar(v, tuples)
    if not any(scalars):
        return u, v, False
    u, v = (
        x if one or hasattr(x, "__len__") else list(vectors_of(x).column(x))
        for x, one in zip((u, v), scalars, strict=True)
    )
    length = 1 if all(scalars) else len(v if scalars[0] else u)
    u, v = ([as_item(x)] * length if one else x for x, one in zip((u, v), scalars, strict=True))
    return u, v, all(scalars)


def as_item(x: Any) -> Any:
    """Return an array of no axes, or a ``graphblas.Scalar``, as a Python value."""
    if getattr(x, "shape", None) != ():
        return x
    return x.item() if hasattr(x, "item") else x.value
