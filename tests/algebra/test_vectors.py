"""The tuned operations give what their definitions in the array API give."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

from lacc.algebra.backends.fused import vector_kernels
from lacc.algebra.backends.fused.vectors import CompiledVectors
from lacc.algebra.operations.array_vectors import ArrayVectors
from lacc.algebra.operations.numpy_vectors import NumpyVectors

pytestmark = pytest.mark.parametrize("kind", [NumpyVectors, CompiledVectors])
SIZES = st.sampled_from([1, 2, 63, 64, 65, 200, 3 * vector_kernels.BATCH + 1])


def results(V, n, m, seed):
    rng = np.random.default_rng(seed)
    forest = (rng.random(n) ** 0.2 * np.arange(1, n + 1)).astype(np.int32)
    x, y = rng.integers(n, size=(2, n), dtype=np.int32)
    u, v = rng.integers(n, size=(2, m), dtype=np.int32)
    mask = rng.random(n) < rng.choice([0, 0.1, 0.5, 1])
    stars = V.compress(forest)
    roots = np.unique(stars)[::2].copy()
    vertices, number = V.enumerate(mask)
    return [
        *(stars, V.arange(n), V.full(n, -1), V.take(x, u), V.minimum(x, y), V.where(mask, n, y)),
        *(V.scatter_min(x, u, v), V.take_or_none(x, y - 1), V.in_star(forest), V.in_star(stars)),
        *(V.equal(x, x.copy()), V.equal(x, x + (np.arange(n) == n // 2)), V.members(n, u, v)),
        *(vertices, number[mask], *V.select(mask, x, y), *V.renumber(n, u.copy(), v.copy())),
        V.changes(x, np.where(mask, y, x))[0],
        V.changes(x, np.where(mask, y, x))[1] & mask.any(),
        V.relabel(stars.copy(), roots, np.arange(roots.size, dtype=np.int32) // 3 * 3),
        *(sorted(zip(*V.crossing(stars, u, v, both), strict=True)) for both in (False, True)),
        sorted(zip(*V.crossing_to(stars, x), strict=True)),
        sorted(zip(*V.crossing_to(np.where(mask, -1, stars), x - 1), strict=True)),
        sorted(zip(*V.crossing(np.where(mask, -1, stars), u, v), strict=True)),
        *(V.maximum(x, y), V.running_sum(u), V.as_labels(u.astype(np.int64))),
        *(V.scatter_min(x, u // 50, np.sort(v)[::step]) for step in (1, -1)),
        *(V.differs(x, y), V.differs(stars, 0), V.differs(stars, stars[-1])),
        *(V.hook_onto(first.astype(np.int32), True) for first in (x + 1, np.maximum(x + 1, n - 1))),
    ]


@given(n=SIZES, m=SIZES, seed=st.integers(0, 99), threads=st.sampled_from([1, 7]))
def test_every_operation(kind, n, m, seed, threads, small_blocks, monkeypatch):
    monkeypatch.setattr(kind, "block", 2000 if seed % 2 else 50)
    expected = results(ArrayVectors(np.empty(0), n), n, m, seed)
    for found, right in zip(results(kind(n, threads), n, m, seed), expected, strict=True):
        assert np.array_equal(found, right)


def test_threads_that_lower_one_place_lose_nothing(kind):
    V, size = kind(4, 8), 2_000_000
    index, values = np.arange(size, dtype=np.int32) % 4, np.arange(size, 0, -1, dtype=np.int32)
    for _ in range(5):
        assert V.scatter_min_inplace(np.full(4, size, np.int32), index, values).tolist() == [
            4,
            3,
            2,
            1,
        ]


@pytest.mark.parametrize(
    ("rows", "fine"),
    [
        ([[1, 2], [], [0, 3], [0]], True),
        ([[], [3], [3], []], True),
        ([[2, 1], [], [0, 3], [0]], False),
        ([[1, 2], [], [0], [3, 3]], False),
        ([[1, 4], [], [], []], False),
        ([[-1, 1], [], [], []], False),
    ],
)
def test_widening_takes_only_sorted_rows_of_vertices(kind, rows, fine, small_blocks):
    indptr = np.cumsum([0, *map(len, rows)])
    indices = np.array([v for row in rows for v in row], np.int32)
    wide = kind(4, 2).widened(indptr, indices)
    assert (wide is not None and np.array_equal(wide, indices)) == fine


def test_moving_a_few_stars_of_many(kind):
    n = 8 * vector_kernels.SIEVE
    stars = np.arange(n, dtype=np.int32) // 2 * 2
    roots = np.array([2, 4, 6, 4 + vector_kernels.SIEVE, n - 2], np.int32)
    merged = np.array([0, 0, 2, 3, 2], np.int32)
    expected = np.where(stars == 4, 2, np.where(stars == n - 2, 6, stars))
    assert np.array_equal(kind(n, 2).relabel(stars, roots, merged), expected)
