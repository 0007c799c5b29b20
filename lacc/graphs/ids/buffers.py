"""Arrow's arrays and NumPy's, each seen as the other.

PyArrow's own conversions first import pandas, if it is installed. That takes longer than reading
half a million edges, so the way from a plain file to its table uses these.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa

from lacc.runtime.arrays import NumpyArray

_TEXT = pa.large_string()

TRIED_FIRST = 8
"""How many rows a cast or a match is tried on first, since a failing one still does them all."""


def offsets_of(strings: Any) -> NumpyArray:
    """Return where each string begins in `bytes_of`, and where the last ends, without a copy."""
    if not (pa.types.is_large_string(strings.type) or pa.types.is_large_binary(strings.type)):
        raise TypeError(f"expected large strings, got {strings.type}")
    every = np.frombuffer(strings.buffers()[1], np.int64)
    return every[strings.offset : strings.offset + len(strings) + 1]


def bytes_of(strings: Any) -> NumpyArray:
    """Return the buffer that holds some strings, without a copy."""
    return np.frombuffer(strings.buffers()[2] or b"", np.uint8)


def lengths(strings: Any) -> NumpyArray:
    """Return the length of each string, in bytes."""
    return np.diff(offsets_of(strings)) if len(strings) else np.zeros(0, np.int64)


def filled(strings: Any) -> NumpyArray:
    """Return which strings are not empty."""
    offsets = offsets_of(strings) if len(strings) else np.zeros(1)
    return offsets[1:] > offsets[:-1]


def flags(booleans: Any) -> NumpyArray:
    """Return Arrow's booleans as NumPy's."""
    if not isinstance(booleans, pa.Array) or booleans.null_count:
        return booleans.to_numpy(zero_copy_only=False)
    bits, first = np.frombuffer(booleans.buffers()[1] or b"", np.uint8), booleans.offset
    return np.unpackbits(bits, count=first + len(booleans), bitorder="little")[first:].view(bool)


def numbers_of(numbers: Any) -> NumpyArray:
    """Return Arrow's numbers as NumPy's, as ``to_numpy`` would."""
    if numbers.null_count or not (
        pa.types.is_integer(numbers.type) or numbers.type == pa.float64()
    ):
        return numbers.to_numpy()
    dtype = np.dtype(str(numbers.type))
    every = np.frombuffer(numbers.buffers()[1] or b"", dtype, numbers.offset + len(numbers))
    return every[numbers.offset :]


def arrow_of(values: Any) -> Any:
    """Return a vector as an Arrow array, as ``pyarrow.array`` would."""
    if isinstance(values, pa.Array):
        return values
    is_vector = type(values) is np.ndarray and values.ndim == 1
    if not is_vector or values.dtype.kind not in "iub" or not values.dtype.isnative:
        return pa.array(values)
    is_mask = values.dtype == bool
    data = np.packbits(values, bitorder="little") if is_mask else np.ascontiguousarray(values)
    kind = pa.from_numpy_dtype(values.dtype)
    return pa.Array.from_buffers(kind, values.size, [None, pa.py_buffer(data)])


def strings_between(data: bytes | NumpyArray, offsets: NumpyArray, kind: Any = _TEXT) -> Any:
    """View some bytes as Arrow's large strings or large bytes, from each offset to the next."""
    buffers = [None, pa.py_buffer(offsets.astype(np.int64, copy=False)), pa.py_buffer(data)]
    return pa.Array.from_buffers(kind, offsets.size - 1, buffers)


def strings_of(texts: Iterable[str]) -> Any:
    """Return Python's strings as Arrow's large strings."""
    return strings_of_bytes([text.encode() for text in texts], _TEXT)


def strings_of_bytes(encoded: list[Any], kind: Any) -> Any:
    """Return Python's bytes as Arrow's large strings or large bytes."""
    return strings_between(b"".join(encoded), np.cumsum([0, *map(len, encoded)]), kind)


def taken(values: Any, index: NumpyArray) -> Any:
    """Return ``values.take(index)``, for an array of either library."""
    return values.take(index if isinstance(values, np.ndarray) else arrow_of(index))


def parsed_as(strings: Any, dtype: Any) -> NumpyArray | None:
    """Return the strings as numbers, if Arrow takes them all."""
    try:
        strings[:TRIED_FIRST].cast(kind := pa.from_numpy_dtype(dtype))
        numbers = strings.cast(kind)
    except pa.ArrowInvalid:
        return None
    return numbers_of(numbers)


def plain_integers(strings: Any) -> NumpyArray | None:
    """Return the strings as integers, if printing those gives the same strings: not for 007."""
    if len(strings) == 0:
        return np.empty(0, np.int64)
    for dtype in (np.int64, np.uint64):
        if (numbers := parsed_as(strings, dtype)) is not None:
            text, offsets = bytes_of(strings), offsets_of(strings)
            rows = np.flatnonzero(text.take(offsets[:-1]) <= ord("0"))  # a zero or a minus sign
            start, stop = offsets[rows], offsets[rows + 1]
            digit = text.take(start + (text.take(start) == ord("-")))
            return None if ((digit == ord("0")) & (stop - start > 1)).any() else numbers
    return None
