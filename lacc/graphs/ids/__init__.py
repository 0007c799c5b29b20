"""Ids: the kinds that there are, and how they are numbered.

This file has the kinds, and the one type that a graph's ids share. To number whole columns, start
at `columns`. It chooses between `order` with `ranges`, which use NumPy and Arrow, and
`register`, which takes batches and can use kernels: the hash table in `numbering`, `slots` and
`hashing`, and the sorts in `sorting`.

`matching` finds the rows of a long column that are equal. `missing` and `markers` are about values
that are no id, `buffers` converts between Arrow and NumPy, and `results` builds the output tables.
"""

import uuid
from collections.abc import Sequence
from functools import reduce
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lacc.runtime.arrays import NumpyArray, floats_in_order

from .buffers import arrow_of, taken

Ids: TypeAlias = Any
"""A NumPy vector of integers; or an Arrow array of large strings, bytes, UUIDs or structs. There
are no nulls. A tuple is a struct whose fields are named 0, 1 and so on."""

NO_IDS = np.empty(0, np.int64)
TEXT, BYTES, UUID = pa.large_string(), pa.large_binary(), pa.uuid()


class MixedIds(TypeError, ValueError):
    """No one type holds all the ids."""


def is_integer(ids: Ids) -> bool:
    """Whether the ids are integers, and so held by NumPy."""
    return isinstance(ids, np.ndarray)


def is_text(ids: Ids) -> bool:
    """Whether the ids are text."""
    return isinstance(ids, pa.LargeStringArray)


def is_composite(ids: Ids) -> bool:
    """Whether the ids are tuples or structs."""
    return isinstance(ids, pa.StructArray)


def is_number_type(kind: Any) -> bool:
    """Whether an Arrow type is of integers or of floats."""
    return pa.types.is_integer(kind) or pa.types.is_floating(kind)


def to_text(ids: Ids) -> Ids:
    """Spell out integers. Other ids stay as they are."""
    return arrow_of(ids).cast(TEXT) if is_integer(ids) else ids


def tuples_of(parts: Sequence[Any], nulls: Any = None) -> Any:
    """Zip some columns into one of tuples, which is null where `nulls` is true."""
    return pa.StructArray.from_arrays(parts, [*map(str, range(len(parts)))], mask=nulls)


def _is_tuple(kind: Any) -> bool:
    return [field.name for field in kind] == [*map(str, range(kind.num_fields))]


def common_type(columns: Sequence[Ids]) -> Any:
    """Return the NumPy dtype or the Arrow type that holds all the ids exactly."""
    if filled := [ids for ids in columns if len(ids)]:
        columns = filled
    elif typed := [ids.type for ids in columns if not is_integer(ids)]:
        return typed[0]
    if not all(map(is_integer, columns)):
        return reduce(_unified, (pa.int64() if is_integer(ids) else ids.type for ids in columns))
    dtype = np.result_type(*{ids.dtype for ids in columns})
    if dtype.kind != "f":  # which is what NumPy makes of int64 with uint64
        return dtype
    if all(ids.min(initial=0) >= 0 for ids in columns):
        return np.dtype(np.uint64)
    if all(ids.max(initial=0) < 2**63 for ids in columns):
        return np.dtype(np.int64)
    raise MixedIds("some ids are negative and some above 2**63 - 1: pass them all as text")


def _unified(one: Any, other: Any) -> Any:
    """Return the Arrow type that holds the values of two others, or raise `MixedIds`."""
    both = one, other
    if one == other:
        return one
    if all(map(pa.types.is_struct, both)) and one.num_fields == other.num_fields:
        one, other = (other, one) if _is_tuple(one) else both
        if _is_tuple(other) or [f.name for f in one] == [f.name for f in other]:
            fields = zip(one, other, strict=True)
            return pa.struct([(a.name, _unified(a.type, b.type)) for a, b in fields])
    if all(map(pa.types.is_integer, both)):
        return pa.uint64() if pa.uint64() in both else pa.int64()
    if all(map(is_number_type, both)):
        return pa.float64()
    if all(kind == BYTES or pa.types.is_fixed_size_binary(kind) for kind in both):
        return BYTES
    first, second = sorted(map(described, both))
    raise MixedIds(
        f"some ids are {first} and some are {second}: cast them all to one type, such as text"
    )


def described(kind: Any) -> str:
    """Return an Arrow type's name in plain words, for a message."""
    if pa.types.is_struct(kind):
        names = "" if _is_tuple(kind) else f" named {', '.join(field.name for field in kind)}"
        return f"tuples of ({', '.join(described(field.type) for field in kind)}){names}"
    usual = {TEXT: "text", BYTES: "bytes", UUID: "UUIDs"}
    return "integers" if pa.types.is_integer(kind) else usual.get(kind, str(kind))


def as_type(ids: Ids, kind: Any) -> Ids:
    """Give ids the type that `common_type` has found."""
    if isinstance(kind, np.dtype):
        return ids.astype(kind, copy=False) if len(ids) else np.empty(0, kind)
    if len(ids) == 0 or is_integer(ids):
        return pa.array(ids).cast(kind) if len(ids) else pa.nulls(0, kind)
    if ids.type == kind or not is_composite(ids):
        try:
            return ids.cast(kind)
        except pa.ArrowInvalid as error:
            raise MixedIds(f"no one type holds a part of all the ids ({error})") from None
    parts = [as_type(part, field.type) for part, field in zip(ids.flatten(), kind, strict=True)]
    return pa.StructArray.from_arrays(parts, fields=list(kind))


def extremes(columns: list[Ids]) -> Ids:
    """Return a few ids that have the columns' common type and range, or raise if there is none."""
    kind = common_type(columns)
    filled = [ids for ids in columns if len(ids)]
    if not filled:
        return columns[0]
    if not isinstance(kind, np.dtype):
        return as_type(taken(filled[0], np.zeros(1, np.int64)), kind)
    return np.array([min(int(x.min()) for x in filled), max(int(x.max()) for x in filled)], kind)


def plain(values: Any) -> Ids:
    """Return integers, text or bytes that compare as these values do. It takes no structs."""
    if is_integer(values) or values.type in (TEXT, BYTES):
        return values
    kind = values.type
    if isinstance(kind, pa.BaseExtensionType):
        return plain(values.storage)
    if pa.types.is_fixed_size_binary(kind):
        return values.cast(BYTES)
    if pa.types.is_floating(kind):
        return floats_in_order((values.to_numpy().astype(np.float64) + 0.0).view(np.int64))
    if pa.types.is_temporal(kind):
        return values.view(pa.int32() if kind.bit_width == 32 else pa.int64()).to_numpy()
    return (values.cast(pa.uint8()) if pa.types.is_boolean(kind) else values).to_numpy()


def from_plain(values: Ids, kind: Any) -> Ids:
    """Undo `plain`. Integers may come as uint64."""
    if isinstance(kind, np.dtype):
        return values.astype(kind)
    if isinstance(kind, pa.BaseExtensionType):
        return pa.ExtensionArray.from_storage(kind, from_plain(values, kind.storage_type))
    if not is_integer(values):
        return values.view(TEXT) if kind == TEXT else values.cast(kind)
    if pa.types.is_floating(kind):
        return pa.array(floats_in_order(values.view(np.int64)).view(np.float64)).cast(kind)
    if pa.types.is_boolean(kind):
        return pa.array(values != 0)
    return pa.array(values.astype(f"i{kind.bit_width // 8}")).view(kind)


def to_numpy(ids: Ids) -> NumpyArray:
    """Return the ids as they went in: as Python's strings, bytes, UUIDs, tuples or dicts."""
    if isinstance(ids, np.ndarray):
        return ids
    if is_text(ids):
        return ids.to_numpy(zero_copy_only=False)
    return np.fromiter(_objects(ids), object, len(ids))


def _objects(values: Any) -> list[Any]:
    if values.type == UUID:
        return [uuid.UUID(bytes=raw) for raw in values.storage.to_pylist()]
    if not is_composite(values):
        return list(values.to_pylist())
    rows, names = zip(*map(_objects, values.flatten()), strict=True), [f.name for f in values.type]
    if _is_tuple(values.type):
        return list(rows)
    return [dict(zip(names, row, strict=True)) for row in rows]


def on_side(side: str, ids: Ids) -> Ids:
    """Mark ids as being on one side of a bipartite graph.

    Integers, text and UUIDs become text such as "left:1". Other ids become tuples ("left", id).
    """
    if not is_integer(ids) and ids.type == UUID:
        ids = pa.array(map(str, _objects(ids)), TEXT)
    if is_integer(ids) or is_text(ids):
        return pc.binary_join_element_wise(
            pa.scalar(side, TEXT), to_text(ids), pa.scalar(":", TEXT)
        )
    return tuples_of([pa.repeat(pa.scalar(side, TEXT), len(ids)), ids])
