"""A column of any library, or any iterable, as NumPy numbers or as one plain Arrow array."""

import numbers
import uuid
from collections.abc import Hashable, Iterable
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from ..adapters import vectors_of
from ..ids import BYTES, TEXT, UUID, tuples_of
from ..ids.missing import Missing


class MixedItems(TypeError):
    """No Arrow type holds all the items of a list."""


def as_column(name: str, column: Any, missing: Missing | None = None) -> Any:
    """Return a NumPy vector of numbers, or an Arrow array of anything."""
    column = vectors_of(column).column(column)
    if isinstance(column, np.ndarray):
        if column.ndim != 1:
            raise ValueError(f"{name} must be one-dimensional, got shape {column.shape}")
        if column.dtype.kind in "iuf":
            return np.asarray(column, column.dtype.newbyteorder("="))
        timed = column.dtype.kind in "mM"
        column = pa.array(column) if timed else _from_items(name, column.tolist(), missing)
    elif hasattr(column, "__arrow_c_stream__"):
        column = pa.chunked_array(column)
    elif isinstance(column, str | bytes | dict) or not isinstance(column, Iterable):
        raise TypeError(f"{name} must be a column or a list, got {type(column).__name__}")
    elif not isinstance(column, pa.Array):
        column = _from_items(name, list(column), missing)
    if not isinstance(column, pa.ChunkedArray):
        return _as_integers(_widened(column))
    chunks = [*map(_widened, column.chunks or [pa.nulls(0, column.type)])]
    return _as_integers(chunks[0] if len(chunks) == 1 else pa.concat_arrays(chunks))


def _as_integers(values: Any) -> Any:
    """Cast decimals with no fraction, as warehouses write integers, if 64 bits hold them."""
    if pa.types.is_decimal(values.type) and values.type.scale == 0:
        for kind in (pa.int64(), pa.uint64()):
            with suppress(pa.ArrowInvalid):
                return values.cast(kind)
    return values


def is_list(column: Any) -> bool:
    """Whether each item of an Arrow column is a list."""
    return hasattr(getattr(column, "type", None), "value_field")


def _widened(values: Any) -> Any:
    """Expand categories, and give text and bytes 64-bit offsets, so that chunks can be joined."""
    kind = values.type
    if pa.types.is_dictionary(kind):
        return _widened(values.dictionary).take(values.indices)
    if pa.types.is_struct(kind) and kind.num_fields:
        parts, names = [*map(_widened, values.flatten())], [field.name for field in kind]
        return pa.StructArray.from_arrays(parts, names, mask=values.is_null())
    if isinstance(kind, pa.BaseExtensionType) and pa.types.is_nested(kind.storage_type):
        return _widened(values.storage)
    if pa.types.is_map(kind):
        return values.cast(pa.list_(pa.struct([kind.key_field, kind.item_field])))
    if kind in (pa.string(), pa.string_view()):
        return values.cast(TEXT)
    return values.cast(BYTES) if kind in (pa.binary(), pa.binary_view()) else values


def _from_items(name: str, items: list[Any], missing: Missing | None) -> Any:
    """Return a Python list as an Arrow array, trying more lenient readings if need be."""
    try:
        return _typed(name, items, missing)
    except (OverflowError, pa.ArrowException, MixedItems) as error:
        if missing is not None:  # as in [1, "NA"]
            return _from_items(name, [None if missing.holds(x) else x for x in items], None)
        if isinstance(error, MixedItems):
            raise
    if all(item is None or isinstance(item, numbers.Integral) for item in items):
        whole = [item if item is None else int(item) for item in items]
        for kind in (pa.int64(), pa.uint64()):
            try:
                return pa.array(whole, kind)
            except (OverflowError, pa.ArrowException):
                pass
        raise ValueError(f"neither int64 nor uint64 holds all of {name}: pass the ids as text")
    raise _mixed(name, items)


def _typed(name: str, items: list[Any], missing: Missing | None) -> Any:
    """Return a Python list as an Arrow array of the one kind that its first item has.

    Arrow would take a tuple for a list, at any depth, and text among bytes for bytes.
    """
    first = next((item for item in items if not is_null(item)), None)
    if isinstance(first, list | set) or (isinstance(first, np.ndarray) and first.ndim):
        return _lists(name, items, missing)
    if isinstance(first, dict):
        return _structs(name, items, missing)
    if not isinstance(first, tuple | uuid.UUID | bytes):
        column = pa.array(items, from_pandas=True)
        loses_times = pa.types.is_temporal(column.type) and _unlike(items)
        if loses_times or pa.types.is_binary(column.type):
            raise _mixed(name, items)
        return column
    kind = next(kind for kind in (tuple, uuid.UUID, bytes) if isinstance(first, kind))
    gone = [not isinstance(item, kind) for item in items]
    if not all(is_null(item) for item, lacking in zip(items, gone, strict=True) if lacking):
        raise _mixed(name, items)
    given: list[Any] = [
        first if lacking else item for item, lacking in zip(items, gone, strict=True)
    ]
    if kind is bytes:
        return pa.array(given, BYTES, mask=np.array(gone))
    if kind is uuid.UUID:
        raw = pa.array([item.bytes for item in given], UUID.storage_type, mask=np.array(gone))
        return pa.ExtensionArray.from_storage(UUID, raw)
    if len(lengths := sorted({*map(len, given)})) > 1 or lengths == [0]:
        raise MixedItems(f"the tuples in {name} must have one length above 0, got {lengths}")
    parts = [as_column(f"a part of {name}", [*part], missing) for part in zip(*given, strict=True)]
    return tuples_of(parts, pa.array(gone))


def _lists(name: str, items: list[Any], missing: Missing | None) -> Any:
    """Return some lists, sets or vectors as an Arrow array of lists."""
    gone = np.fromiter(map(is_null, items), bool, len(items))
    lists = [() if lacking else x for x, lacking in zip(items, gone.tolist(), strict=True)]
    kinds = {*map(type, lists)}
    if not all(issubclass(kind, list | set | tuple | np.ndarray) for kind in kinds):
        raise _mixed(name, items)
    lists = [x.tolist() if isinstance(x, np.ndarray) else x for x in lists]
    members = as_column(name, [*chain.from_iterable(lists)], missing)
    return pa.LargeListArray.from_arrays(
        np.cumsum([0, *map(len, lists)]), members, mask=pa.array(gone)
    )


def _structs(name: str, items: list[Any], missing: Missing | None) -> Any:
    """Return some dicts as structs, with their fields in the order in which the keys first come."""
    gone = [*map(is_null, items)]
    rows: list[Any] = [{} if lacking else x for x, lacking in zip(items, gone, strict=True)]
    keys = [*dict.fromkeys(key for row in rows if isinstance(row, dict) for key in row)]
    if not all(isinstance(row, dict) for row in rows) or {*map(type, keys)} != {str}:
        raise _mixed(name, items)
    fields = [as_column(name, [row.get(key) for row in rows], missing) for key in keys]
    return pa.StructArray.from_arrays(fields, keys, mask=pa.array(gone))


def _unlike(times: list[Any]) -> bool:
    """Whether some dates and times differ in a way that one Arrow type would lose.

    Arrow would cut times down to dates, drop nanoseconds, and take local time for UTC.
    """
    given = [time for time in times if not is_null(time)]
    kinds = {(type(time), getattr(time, "tzinfo", None) is None) for time in given}
    return len(kinds) > 1 or any(getattr(time, "nanosecond", 0) for time in given)


def is_null(item: object) -> bool:
    """Whether a Python value is None, NaN, or one of pandas' nulls."""
    is_nan = isinstance(item, float) and item != item
    return item is None or is_nan or type(item).__name__ in ("NAType", "NaTType")


def _mixed(name: str, items: list[Any]) -> MixedItems:
    kinds = {type(item) for item in items if item is not None}
    notes = {kind: "" if issubclass(kind, Hashable) else " (unhashable)" for kind in kinds}
    names = ", ".join(sorted(kind.__name__ + note for kind, note in notes.items()))
    return MixedItems(
        f"{name} must hold only numbers, only text, or only one other kind of id, got {names}"
    )
