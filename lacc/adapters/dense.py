"""What a small dense array may be, if not a matrix of similarities."""

from typing import Any

import numpy as np

from ..errors import doubt
from ..runtime.arrays import Array
from .protocol import PAIRS_HINT

CORNER = 64
"""The rows and columns that a guess looks at."""

ROUNDING = 0.002
"""How far off, as a share, published figures or sums of float32 may be."""


def looks_like_matrix(A: Array) -> bool:
    """Whether a square array is symmetric, all 0 and 1, or level along its diagonal."""
    if A.dtype.kind not in "biuf":
        return False
    level = len(A) > 3 and len(set(A.diagonal().tolist())) == 1
    return bool(level or np.array_equal(A, A.T, equal_nan=True) or np.isin(A, (0, 1)).all())


def looks_like_distances(A: Array) -> bool:
    """Whether the diagonal is 0 and next to nothing else is. In a network, far more would be.

    The diagonal may be off by a rounding error, or be blanked out with NaN or infinity.
    """
    if A.dtype.kind not in "iuf" or len(A) < 3 or np.isneginf(A.diagonal()).any():
        return False
    upper, lower = _triangles(A)
    rest = np.r_[upper, lower] if upper.any() == lower.any() or len(A) < 5 else upper + lower
    rest, diagonal = rest[np.isfinite(rest)], A.diagonal()[np.isfinite(A.diagonal())]
    error = ROUNDING * rest.max(initial=0) * (A.dtype.kind == "f")
    if not rest.any() or rest.min() < -error or (np.abs(diagonal) > error).any():
        return False
    dense = (rest == 0).mean() < 0.34 and np.ptp(rest[rest != 0])
    return bool(dense) and not _grows_with_likeness(A)


def _grows_with_likeness(A: Array) -> bool:
    """Whether a large entry goes with two rows that are alike, as a similarity does."""
    S = _summable(A)
    np.fill_diagonal(S, 0)
    S, above = np.maximum(S, S.T), np.triu_indices(len(A), 1)
    apart = (((S[:, None] - S) ** 2).sum(axis=2) - 2 * S**2).clip(0)[above] ** 0.5
    varied = len(A) >= 8 and np.ptp(apart) > 0 and np.ptp(S[above]) > 0
    return bool(varied and np.corrcoef(S[above], apart)[0, 1] < -0.4)


def is_half_zero(A: Array) -> bool:
    """Whether all is 0 on one side of the diagonal, and not on the other."""
    upper, lower = _triangles(A)
    return len(A) > 3 and upper.any() != lower.any() and bool(np.nansum(upper + lower))


def _summable(A: Array) -> Array:
    """Put 0 for what stands for no edge: NaN, infinity, or the largest float."""
    return np.where(np.abs(A := A.astype(float)) < 1e50, A, 0)


def _triangles(A: Array) -> tuple[Array, Array]:
    above = np.triu_indices(len(A), 1)
    return A[above], A.T[above]


def doubt_distances(A: Array, distances: bool | None) -> None:
    if distances is None and looks_like_distances(A):
        doubt(
            "the matrix looks like distances, with 0 or nothing on its diagonal, and a threshold "
            "keeps the largest entries: pass distances=True to keep the smallest, or "
            "distances=False"
        )
    elif distances and is_half_zero(A):
        doubt(
            "one triangle of the matrix is all 0, and with distances=True each 0 is an edge: fill "
            "it with infinity, or add the transpose; if they are distances, pass a masked array"
        )


def margin_of(A: Array) -> int | None:
    """Return the first or the last column's position, if it is the sum of the others."""
    if A.dtype.kind not in "iuf" or A.ndim != 2 or A.shape[1] < 3:
        return None
    A = _summable(A)
    for at, rest in ((0, A[:, 1:]), (-1, A[:, :-1])):
        several = ((rest > 0).sum(axis=1) > 1).any()
        if several and np.allclose(A[:, at], rest.sum(axis=1), rtol=ROUNDING, atol=0):
            return at
    return None


def doubt_pairs(A: Array, given: Any) -> None:
    """Two pairs, or three with weights, make a square."""
    if A.dtype.kind not in "iuf" or not np.isfinite(A).all():
        return
    ends, tuples = A[:, :2], isinstance(given, list) and isinstance(given[0], tuple)
    if (ends != np.floor(ends)).any() or (np.array_equal(A, A.T) and not A.diagonal().any()):
        return
    if len(A) == 2:
        pairs = not np.isin(A, (0, 1)).all() and (tuples or A.dtype.kind != "f")
        pairs = pairs or (tuples and not np.array_equal(A, A.T))
    else:
        pairs = not looks_like_matrix(A) and (tuples or (np.floor(A) != A).any())
    if pairs:
        doubt(
            f"took the {len(A)} × {len(A)} input as an adjacency matrix. If it lists edges, "
            f"{PAIRS_HINT}, or use lacc.Graph.from_pairs or from_edges; "
            "if not, pass it as a sparse matrix"
        )
