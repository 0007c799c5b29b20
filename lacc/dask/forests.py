"""The driver: merge forests in a tree while they fit, and past that contract them by shuffles."""

from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple, TypeAlias

import dask
import dask.dataframe as dd
from dask.delayed import delayed

from lacc.graphs.ids import NO_IDS, common_type

from . import tasks

Part: TypeAlias = Any
"""A delayed frame."""

MERGE_ROWS = 4_000_000
"""By default, the most rows that one task merges."""

MERGED_AT_ONCE = 4
"""The most forests that one task merges."""
BRANCHES = 32
"""The most pieces into which one task splits a partition."""
WAVE = 16
"""The fewest partitions that are computed at a time, before their forests are merged."""

ROWS_AN_EDGE = 3
"""The rows that an edge needs in a round: one for each direction, and up to one new name."""


class Forest(NamedTuple):
    """A delayed frame of edges that has no cycles, and its length."""

    part: Part
    rows: int


def each(function: Callable[..., Any], *parts: Iterable[Part], **constants: Any) -> list[Part]:
    """Return a delayed call of the function for each partition, like `map`."""
    return [delayed(function)(*args, **constants) for args in zip(*parts, strict=True)]


def label(parts: Sequence[Part], merge_rows: int) -> tuple[Any, list[dict[str, Any]]]:
    """Join some delayed forests. Return the Dask frame of `id` and `component`, and their `attrs`.

    Forests that are too large to merge are contracted in rounds. In each, every vertex takes the
    name of a neighbour, and the edges are renamed one end at a time. Once a single forest is left,
    its labels go back through each round's names, the last round first.
    """
    forests, summaries = _reduce(parts, merge_rows)
    dtype = _id_type(summaries)
    meta = tasks.cast(tasks.frame(NO_IDS, NO_IDS), dtype)
    forests = [Forest(delayed(tasks.cast)(part, dtype), rows) for part, rows in forests]

    levels = []  # each round's names, which shrink geometrically
    for seed in count():
        if len(forests) <= 1:
            break
        width = -(-ROWS_AN_EDGE * sum(rows for _, rows in forests) // merge_rows)
        edges = by_u(each(tasks.both_ways, [part for part, _ in forests]), width)
        names = each(tasks.choose, edges, seed=seed)
        halfway = by_u(each(tasks.rename_and_flip, edges, names), width)
        held = dask.persist(*names, *each(tasks.rename_and_reduce, halfway, names))
        levels.append(held[:width])
        forests = _merge(_measured(held[width:])[0], merge_rows)
        del edges, names, halfway, held

    labels = each(tasks.solve, [part for part, _ in forests] or [meta])
    labels = each(tasks.cast, labels, dtype=dtype)
    while levels:
        width = len(levels[-1])
        names = by_u(each(tasks.flipped, levels.pop()), width)
        labels = [*dask.persist(*each(tasks.relabel, names, by_u(labels, width)))]
        dask.compute(*each(len, labels))  # which waits for them

    table = dd.from_delayed(labels, meta=meta, verify_meta=False)
    if len(labels) > 1:
        table = table.sort_values("u", ignore_index=True, shuffle_method="tasks")
    table = table.rename(columns={"u": "id", "v": "component"})
    return table.persist(), [summary.attrs for summary in summaries]


def by_u(parts: list[Part], width: int) -> list[Part]:
    """Bring the rows with the same u together, in `width` partitions.

    Dask's own shuffle is slower: it casts and hashes a frame, and sends the hash along.
    """

    def route(parts: list[Part], owners: range) -> list[Part]:
        """Reach many owners in stages, so that there is no task for each pair of partitions."""
        firsts = owners[:: -(-len(owners) // BRANCHES)]
        split = delayed(tasks.split, nout=len(firsts))
        columns = zip(*(split(part, width, firsts) for part in parts), strict=True)
        routed = []
        for first, pieces in zip(firsts, columns, strict=True):
            share = range(first, min(first + firsts.step, owners.stop))
            ways = min(len(share), len(pieces))
            groups = [delayed(tasks.joined)(*pieces[i::ways]) for i in range(ways)]
            routed += groups if len(share) == 1 else route(groups, share)
        return routed

    return route(parts, range(width))


def _id_type(summaries: list[tasks.Summary]) -> Any:
    return common_type([summary.extremes for summary in summaries] or [NO_IDS])


def _reduce(parts: Sequence[Part], merge_rows: int) -> tuple[list[Forest], list[tasks.Summary]]:
    """Compute and merge the partitions' forests, in waves, so that not all are held at once."""
    forests: list[Forest] = []
    seen: list[tasks.Summary] = []
    wave = max(WAVE, 2 * _cluster_threads())
    for start in range(0, len(parts), wave):
        more, summaries = _measured(dask.persist(*parts[start : start + wave]))
        seen += summaries
        _id_type(seen)  # which refuses mixed types before they are merged
        forests = _merge(forests + more, merge_rows)
        del more
    return forests, seen


def _merge(forests: list[Forest], merge_rows: int) -> list[Forest]:
    """Merge level by level, until no two forests have at most `merge_rows` rows between them."""
    while True:
        forests = sorted((f for f in forests if f.rows), key=lambda forest: forest.rows)
        merged = []
        while len(forests) > 1 and forests[0].rows + forests[1].rows <= merge_rows:
            group = [forests.pop(0)]
            for _ in range(MERGED_AT_ONCE - 1):
                if not forests or sum(f.rows for f in [*group, forests[0]]) > merge_rows:
                    break
                group.append(forests.pop(0))
            merged.append(delayed(tasks.merge)(*(forest.part for forest in group)))
        if not merged:
            return forests
        forests += _measured(dask.persist(*merged))[0]


def _measured(held: Sequence[Part]) -> tuple[list[Forest], list[tasks.Summary]]:
    """Wait for some frames. Only their lengths, and their extreme ids, come to the client."""
    summaries = dask.compute(*each(tasks.summary, held))
    forests = [Forest(part, summary.rows) for part, summary in zip(held, summaries, strict=True)]
    return forests, list(summaries)


def _cluster_threads() -> int:
    from distributed import get_client

    try:
        return sum(get_client().nthreads().values())
    except ValueError:  # a local scheduler
        return 1
