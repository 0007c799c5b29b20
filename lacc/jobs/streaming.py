"""`stream`: the components of more edges than memory holds."""

from functools import partial
from itertools import chain
from typing import Any

from lacc.api import solve, unpack
from lacc.dispatch import Connection, check_weak
from lacc.files.batches import Batch, Batches, drained
from lacc.files.graphs import collect, judge_of
from lacc.files.places import is_place
from lacc.files.reader import Reader
from lacc.graphs.components import Components
from lacc.graphs.ids import is_text
from lacc.graphs.ids.buffers import taken
from lacc.graphs.inputs.columns import is_scalar
from lacc.graphs.storage.weights import Threshold
from lacc.runtime.arrays import NumpyArray, nonzero
from lacc.runtime.threads import map_ahead

from .growing import GrowingForest
from .incremental import Incremental

MOST_HELD = 1 << 23
"""Without the kernels, so many ids are linked at a time, or else a few for each vertex."""

HELD_A_VERTEX = 6


def stream(
    edges: Any,
    *,
    threshold: float | None = None,
    threads: int | None = None,
    connection: Connection = "weak",
    **options: Any,
) -> Components[NumpyArray]:
    """Find the components one batch at a time, with only the vertices in memory.

    Parameters
    ----------
    edges : input, list of inputs, or iterable of ``(src, dst)``
        Whatever `read` takes, such as files, URLs or a query; or batches of ids.
    threshold : float, optional
        Keep only the edges whose weight is at least this. Batches have none.
    connection : "weak"
        Strong components need `lacc.components`.
    **options
        The options of `read`, such as ``source=``. For batches, only ``missing=``.

    Examples
    --------
    >>> stream(([i], [i + 2]) for i in range(10))
    <Components: 2 components of 12 vertices, largest 6, 0 singletons>
    """
    check_weak(connection, "streaming")
    if not is_place(edges) and hasattr(type(edges), "columns"):
        raise TypeError("this table has no Arrow C stream: pass [(src, dst)], of its two columns")
    try:
        items = iter([edges] if is_place(edges) else edges)
    except TypeError:
        raise TypeError(
            "expected files, a query or table with Arrow's C stream, or batches of (src, dst), "
            f"got a {type(edges).__name__}"
        ) from None
    first: Any = next(items, ((), ()))
    if is_place(first):
        reader = Reader([first, *items], threshold, threads=threads, **options)
        found = stream_files(reader)
        reader.report.tell_python()
        return found
    missing = options.pop("missing", None)
    if options or threshold is not None:
        raise TypeError(f"{next(iter(options), 'threshold')} applies to files, not to batches")

    groups = Incremental(threads=threads, missing=missing)
    for batch in chain([first], items):
        if not isinstance(batch, tuple | list) or len(batch) != 2 or all(map(is_scalar, batch)):
            raise TypeError(
                "each batch must be (src, dst): for one pair of columns pass [(src, dst)], "
                "and for single pairs use lacc.Graph.from_pairs"
            )
        groups.add(*batch)
    return groups.components()


def stream_files(reader: Reader) -> Components:
    """Return the components of a reader's files, in memory that follows the vertices."""
    return reader.consume(partial(_link, reader))


def _link(reader: Reader, batches: Batches) -> Components:
    """Link many batches at a time with NumPy, until the kernels are worth it."""
    threads, are_worth_kernels = reader.options.threads, judge_of(reader)
    if reader.threshold is not None:
        batches = map_ahead(partial(_passing, reader.threshold), batches, threads)
    held, room = list[Batch](), MOST_HELD
    for batch in batches:
        if room < 0:  # an edge from each id to its component stands for all the edges so far
            found = _linked(held, threads)
            held = [Batch(found._ids, taken(found._ids, found._labels))]
            room = max(MOST_HELD, HELD_A_VERTEX * len(found._ids))
        held.append(batch)
        room -= sum(map(len, (batch.src, batch.dst, batch.vertices, *batch.dropped)))
        if are_worth_kernels(batch):
            return _link_each(chain(drained(held), batches), threads)
    return _linked(held, threads)


def _linked(batches: list[Batch], threads: int) -> Components:
    return solve(unpack(collect(batches, threads), None), "auto", "auto", False, threads)


def _link_each(batches: Batches, threads: int) -> Components:
    """Link each batch as it comes, with the kernels."""
    forest = GrowingForest(None, threads, compiled=True)
    for batch in batches:
        if is_text(batch.src) and forest.register is not None:  # ids may turn to text part way
            forest.register.spell_out()
        forest.add(batch.src, batch.dst, batch.vertices, *batch.dropped)
    return forest.components()


def _passing(threshold: Threshold, batch: Batch) -> Batch:
    """Keep the edges whose weight passes. The ends of the others are still vertices."""
    if not len(batch.src):
        return batch
    passes = threshold.passes(batch.weights)
    kept, dropped = nonzero(passes), nonzero(~passes)
    src, dst = batch.src, batch.dst
    return Batch(
        taken(src, kept),
        taken(dst, kept),
        vertices=batch.vertices,
        dropped=(taken(src, dropped), taken(dst, dropped)),
    )
