"""Entries in the arrays of any library: wrapping them as a layout, and cutting out subgraphs.

The checks here take constant time, so they do not look at the indices.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from lacc.runtime.arrays import NUMPY_INDICES, Array, as_index, namespace, nonzero

from ..storage import Coo, Csr

PAIRS_HINT = "pass edges as a tuple (src, dst)"
IDS_HINT = "lacc.Graph.from_edges(src, dst)"


def compressed(n: int, indptr: Array, indices: Array, weights: Array) -> Csr:
    """Wrap compressed rows as a `Csr`, if the arrays' shapes and the two ends of `indptr` fit."""
    indptr, indices = _positions("indptr", indptr), _positions("indices", indices)
    if indptr.shape[0] != n + 1:
        problem = f"it has {indptr.shape[0]} offsets, and {n} rows need {n + 1}"
    elif (first := int(indptr[0])) != 0:
        problem = f"it starts at {first}, not at 0"
    elif not 0 <= (nnz := int(indptr[n])) <= min(indices.shape[0], weights.shape[0]):
        problem = f"it ends at {nnz}, with {indices.shape[0]} indices and {weights.shape[0]} values"
    else:
        return Csr(n, indptr, indices[:nnz], weights[:nnz])
    raise ValueError(f"broken indptr: {problem}; rebuild the matrix from its entries")


def coordinates(n: int, src: Array, dst: Array, weights: Array | None) -> Coo:
    """Wrap two arrays of ends as a `Coo`, if they are integers of one length and library."""
    src, dst = _positions("src", src), _positions("dst", dst)
    if namespace(src) is not namespace(dst) or src.device != dst.device:
        one, other = (f"{type(x).__module__} array on {x.device}" for x in (src, dst))
        raise TypeError(f"src is a {one} and dst a {other}: move both to one library and device")
    lengths = [x.shape[0] for x in (src, dst, weights) if x is not None]
    if len(set(lengths)) > 1:
        raise ValueError(f"the edge arrays have unequal lengths {lengths}: give one item an edge")
    return Coo(n, src, dst, weights)


def _positions(name: str, x: Array) -> Array:
    """Return an array of indices in native byte order, if it is a vector of integers."""
    if type(x) is np.ndarray and x.dtype in NUMPY_INDICES and x.ndim == 1 and x.size:
        return x
    if x.ndim != 1:
        raise ValueError(f"{name} must be one-dimensional, got shape {tuple(x.shape)}")
    xp = namespace(x)
    if x.shape[0] == 0:
        return xp.zeros(0, dtype=xp.int32, device=x.device)
    if not (x.dtype.kind in "iu" if xp is np else xp.isdtype(x.dtype, "integral")):
        raise TypeError(
            f"{name} must hold integer positions, got {x.dtype}: cast it to an integer type, "
            f"or for other ids use {IDS_HINT}"
        )
    return x.astype(x.dtype.newbyteorder()) if xp is np and not x.dtype.isnative else x


def induced(coo: Coo, kept: Array) -> Coo:
    """Return the entries between some ascending positions, numbered by their place in those."""
    xp = namespace(kept)
    vertices = xp.arange(coo.n, dtype=kept.dtype, device=kept.device)
    number = xp.searchsorted(kept, vertices)
    inside = xp.searchsorted(kept, vertices, side="right") > number
    src, dst = (as_index(ends) for ends in (coo.src, coo.dst))
    keep = nonzero(xp.take(inside, src) & xp.take(inside, dst))
    src, dst = (xp.take(number, xp.take(ends, keep)) for ends in (src, dst))
    weights = None if coo.weights is None else coo.weights[keep]
    return Coo(kept.shape[0], src, dst, weights)


def split(
    coo: Coo, members: Array, sizes: Array, to_host: Callable[[Array], Array]
) -> Iterator[Coo]:
    """Do what `induced` does for many parts in one pass. `members` lists them one after another."""
    xp, device = namespace(members), members.device
    if not len(sizes):
        return iter(())
    starts = xp.asarray(np.cumsum(sizes) - sizes, device=device)
    by_position = xp.argsort(members)
    ascending = xp.take(members, by_position)

    def placed(ends: Array) -> tuple[Array, Array]:
        """Return each end's place in `members`, and its part or -1."""
        at = ends = as_index(ends)
        if members.shape[0] < coo.n:
            at = xp.searchsorted(ascending, ends) % members.shape[0]
        place = xp.take(by_position, at)
        return place, xp.where(xp.take(ascending, at) == ends, xp.take(part_at, place), -1)

    part_at = xp.asarray(np.arange(len(sizes)).repeat(sizes), device=device)
    (src, part), (dst, other) = placed(coo.src), placed(coo.dst)
    keep = nonzero((part == other) & (part >= 0))
    keep = xp.take(keep, xp.argsort(xp.take(part, keep), stable=True))
    part = xp.take(part, keep)
    first = xp.take(starts, part)
    src, dst = (xp.astype(xp.take(x, keep) - first, members.dtype) for x in (src, dst))
    weights = None if coo.weights is None else coo.weights[keep]
    bounds = xp.searchsorted(part, xp.arange(len(sizes) + 1, dtype=part.dtype, device=device))
    return (
        Coo(size, src[a:b], dst[a:b], None if weights is None else weights[a:b])
        for size, (a, b) in zip(sizes.tolist(), pairwise(to_host(bounds).tolist()), strict=True)
    )
