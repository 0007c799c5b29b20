"""Thresholds: keeping the edges whose weight is at least, or at most, some number."""

import math
import numbers
from typing import Any, NamedTuple

import numpy as np

from lacc.errors import check_flag
from lacc.runtime.arrays import Array, floats_in_order, namespace

_SIGN = -(2**63)


class Threshold(NamedTuple):
    """A bound that the weight of an edge must reach."""

    value: float
    distances: bool = False
    """Whether the weights that pass are those at most the value, and not those at least."""

    def passes(self, weights: Array) -> Array:
        """Return where the weights pass. NaN never does."""
        xp = namespace(weights)
        if (bound := self.bound(weights.dtype, xp)) is None:
            return xp.zeros_like(weights, dtype=xp.bool)
        weights = xp.astype(weights, xp.int8) if weights.dtype == xp.bool else weights
        with np.errstate(over="ignore"):
            return weights <= bound if self.distances else weights >= bound

    def bound(self, dtype: Any, xp: Any = np) -> float | None:
        """Return the Python number to compare weights of this type with; None if none can pass.

        Floats are compared in their own precision, so a float32 weight of 0.7 passes 0.7.
        Integers are compared exactly.
        """
        if xp.isdtype(dtype, "real floating"):
            return float(self.value)
        if not xp.isdtype(dtype, ("bool", "integral")):
            raise TypeError(f"a threshold or a hierarchy needs real weights, got {dtype}")
        low, high = (0, 1) if dtype == xp.bool else (xp.iinfo(dtype).min, xp.iinfo(dtype).max)
        if self.distances:
            return None if self.value < low else math.floor(min(self.value, int(high)))
        return None if self.value > high else math.ceil(max(self.value, int(low)))


def check_threshold(value: object, distances: bool | None = None) -> Threshold:
    """Return the argument ``threshold=`` as a `Threshold`, if it is a real number."""
    if isinstance(value, numbers.Integral):
        return Threshold(int(value), bool(distances))
    if not isinstance(value, numbers.Real):
        raise TypeError(f"a threshold must be a real number, got {value!r}")
    if math.isnan(value):
        raise ValueError("a threshold cannot be NaN")
    return Threshold(float(value), bool(distances))


def check_distances(distances: object) -> bool | None:
    """Return the argument ``distances=``. With None, doubtful weights draw a warning."""
    return None if distances is None else check_flag("distances", distances)


def order_keys(weights: Array, distances: bool) -> Array:
    """Return int64 that ascend as the weights grow weaker, and tie only where those do."""
    xp = namespace(weights)
    if xp.isdtype(weights.dtype, "real floating"):
        if xp.finfo(weights.dtype).bits > 64:
            raise TypeError(f"weights may have up to 64 bits, got {weights.dtype}: cast them")
        keys = floats_in_order((xp.astype(weights, xp.float64) + 0.0).view(xp.int64))  # -0 is 0
    elif weights.dtype == xp.uint64:
        keys = xp.astype(weights, xp.int64) ^ _SIGN
    else:
        keys = xp.astype(weights, xp.int64)
    return keys if distances else ~keys


def weights_of_keys(keys: Array, dtype: Any, distances: bool) -> Array:
    """Undo `order_keys`, in NumPy."""
    keys = keys if distances else ~keys
    if dtype.kind == "f":
        return floats_in_order(keys).view(np.float64).astype(dtype, copy=False)
    return (keys ^ _SIGN if dtype == np.uint64 else keys).astype(dtype, copy=False)
