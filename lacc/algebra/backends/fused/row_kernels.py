"""Loops over compressed rows.

Those that read whole rows run over the entries, so that each span is about as much work as the
next, and take the rows that begin in their span: they call `rows_from`. `ends` and `crossing`
run over the rows.
"""

from typing import Any

from lacc.runtime.arrays import NumpyArray
from lacc.runtime.intrinsics import prefetch, scratch
from lacc.runtime.jit import inline
from lacc.runtime.loops import loop

from .vector_kernels import AHEAD, BATCH, PairList, append, are_apart, at, lower_at, prefetch_ahead

ROOM = BATCH + AHEAD
"""A batch, and the slack that lets a loop look ahead past its end."""


@inline
def rows_from(indptr: NumpyArray, start: int, stop: int) -> tuple[int, int]:
    """Return the rows that begin in a span of the entries. The last has any empty rows after it."""
    n = indptr.size - 1
    return first_row_from(indptr, start), n if stop == indptr[n] else first_row_from(indptr, stop)


@inline
def first_row_from(indptr: NumpyArray, k: int) -> int:
    """Return the first row that begins at entry k or later."""
    low, high = 0, indptr.size - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if indptr[at(middle)] < k else (low, middle)
    return low


@loop(ns=2)
def pull(
    indptr: NumpyArray,
    indices: NumpyArray,
    rows: NumpyArray,
    x: NumpyArray,
    own: NumpyArray,
    nearest: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """Set `nearest` to the least of `own` and the min.second product A x.

    `rows` is a mask of the rows to read. One of length 0 chooses them all.
    """
    for u in range(*rows_from(indptr, start, stop)):
        least = own[at(u)]
        if rows.size == 0 or rows[at(u)]:
            for k in range(indptr[at(u)], indptr[at(u + 1)]):
                prefetch_ahead(x, indices, k)
                least = min(least, x[at(indices[at(k)])])
        nearest[at(u)] = least


@loop(ns=2)
def push(
    indptr: NumpyArray,
    indices: NumpyArray,
    rows: NumpyArray,
    x: NumpyArray,
    nearest: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """Lower `nearest` to the min.second product Aᵀ x, from the chosen `rows` or else from all."""
    for u in range(*rows_from(indptr, start, stop)):
        if rows.size == 0 or rows[at(u)]:
            for k in range(indptr[at(u)], indptr[at(u + 1)]):
                prefetch_ahead(nearest, indices, k)
                lower_at(nearest, indices[at(k)], x[at(u)])


@loop(ns=4)
def ends(
    indptr: NumpyArray,
    indices: NumpyArray,
    head: NumpyArray,
    last: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """Find each row's first column and its last. An empty row gives its own number for both."""
    for u in range(start, stop):
        prefetch(indices, indptr[at(min(u + AHEAD, stop))])
        first, after = indptr[at(u)], indptr[at(u + 1)]
        # An empty row reads another's entries and drops them, since a branch would be mispredicted.
        v, w = indices[at(min(first, indices.size - 1))], indices[at(max(after, 1) - 1)]
        head[at(u)] = v if first < after else u
        last[at(u)] = w if first < after else u


@loop(ns=1)
def reaching(
    indptr: NumpyArray,
    indices: NumpyArray,
    mask: NumpyArray,
    out: NumpyArray,
    start: int,
    stop: int,
) -> None:
    """Find which rows have an entry in a column of the mask."""
    for u in range(*rows_from(indptr, start, stop)):
        found = False
        for k in range(indptr[at(u)], indptr[at(u + 1)]):
            found |= mask[at(indices[at(k)])]
        out[at(u)] = found


@loop(ns=2)
def crossing(
    indptr: NumpyArray,
    indices: NumpyArray,
    parent: NumpyArray,
    rows: NumpyArray,
    out: PairList,
    start: int,
    stop: int,
) -> None:
    """Append the parents at the two ends of each entry of some rows, where they differ."""
    us, vs, chosen = scratch(parent, ROOM), scratch(parent, ROOM), scratch(parent, BATCH)
    count = 0
    for base in range(start, stop, BATCH):
        size = 0
        for row in range(base, min(base + BATCH, stop)):
            chosen[size] = row
            size += rows[at(row)] & (indptr[at(row)] < indptr[at(row + 1)])
        for i in range(size):
            row = chosen[i]
            for k in range(indptr[at(row)], indptr[at(row + 1)]):
                us[count], vs[count], count = parent[at(row)], indices[at(k)], count + 1
                if count == BATCH:
                    count = _flush(parent, us, vs, count, out)
    _flush(parent, us, vs, count, out)


@loop(ns=3)
def crossing_all(
    indptr: NumpyArray,
    indices: NumpyArray,
    parent: NumpyArray,
    symmetric: bool,
    out: PairList,
    start: int,
    stop: int,
) -> None:
    """`crossing`, of all the entries; if they are symmetric, of those below the diagonal.

    It goes entry by entry, since a loop for each short row would be mispredicted at its end.
    """
    us, vs, begins = scratch(parent, ROOM), scratch(parent, ROOM), scratch(parent, BATCH)
    following = first_row_from(indptr, start)
    for base in range(start, stop, BATCH):
        size, row = min(BATCH, stop - base), following - 1
        # Write each row's number where it begins; a running maximum then fills the gaps.
        for i in range(size):
            begins[i] = 0
        while indptr[at(following)] < base + size:
            begins[indptr[at(following)] - base] = following
            following += 1
        count = 0
        for i in range(size):
            row, column = max(row, begins[i]), indices[at(base + i)]
            us[count], vs[count] = parent[at(row)], column
            # A column that is this row's own root needs no lookup.
            count += are_apart(column, parent[at(row)]) & ((column < row) | (not symmetric))
        _flush(parent, us, vs, count, out)


@inline
def _flush(parent: NumpyArray, roots: Any, columns: Any, count: int, out: PairList) -> int:
    """Append those of a batch of (root, column) whose column is in another star.

    Return the batch's new length, which is 0.
    """
    kept = 0
    for i in range(count):
        prefetch(parent, columns[i + AHEAD])
        u, v = roots[i], parent[at(columns[i])]
        roots[kept], columns[kept] = max(u, v), min(u, v)
        kept += are_apart(u, v)
    append(out, roots, columns, kept)
    return 0


@loop(ns=1.5)
def widen(indptr: NumpyArray, indices: NumpyArray, wide: NumpyArray, start: int, stop: int) -> bool:
    """Copy some rows' columns as uint64. Return True at a bad index, or a row out of order.

    It counts all the places where the columns fail to ascend, and then takes off those at which a
    row begins. Any that are left lie within a row.
    """
    n, fine, (top, bottom) = indptr.size - 1, True, rows_from(indptr, start, stop)
    for base in range(top, bottom, BATCH):  # so that the rows' starts are found in the cache
        first, last = indptr[base], indptr[min(base + BATCH, bottom)]
        columns, copy, descents = indices[first:last], wide[first:last], 0
        for k in range(columns.size):
            copy[k] = columns[k]
            fine &= at(columns[k]) < at(n)  # as unsigned, a negative one is too large
        for k in range(columns.size - 1):
            descents += columns[k] >= columns[k + 1]
        for u in range(base, min(base + BATCH, bottom) if columns.size > 1 else 0):
            k = min(max(indptr[at(u)] - first, 1), columns.size - 1)
            is_start = (first < indptr[at(u)]) & (indptr[at(u)] < indptr[at(u + 1)])
            descents -= is_start & (columns[at(k - 1)] >= columns[at(k)])
        fine &= descents == 0
    return not fine
