"""The figures that ``lacc cc`` prints."""

import json
from typing import Any

import click
import numpy as np

from ..errors import plural
from ..runtime.arrays import Array
from ..runtime.threads import Workers

BAR = 30


def distribution(sizes: Array, threads: int) -> tuple[Array, Array]:
    """Return the distinct sizes, ascending, and how many components have each."""
    blocks = Workers(threads).in_blocks(lambda a, b: np.unique_counts(sizes[a:b]), sizes.size, ns=5)
    values, counts = (np.concatenate(part) for part in zip(*blocks, strict=True))
    distinct, place = np.unique(values, return_inverse=True)
    return distinct, np.bincount(place, counts, distinct.size).astype(np.int64)


def summarize(sizes: Array, counts: Array, edges: int) -> dict[str, Any]:
    """Describe a graph that has ``counts[i]`` components of ``sizes[i]`` vertices, ascending."""
    bins = np.frexp(sizes)[1] - 1
    return {
        "vertices": int(sizes @ counts),
        "edges": edges,
        "components": int(counts.sum()),
        "largest": int(sizes.max(initial=0)),
        "singletons": int(counts[sizes == 1].sum()),
        "histogram": [_bin(sizes[bins == k], counts[bins == k]) for k in np.unique(bins)],
    }


def _bin(sizes: Array, counts: Array) -> dict[str, int]:
    return {"min_size": int(sizes[0]), "max_size": int(sizes[-1]), "components": int(counts.sum())}


def show(summary: dict[str, Any], as_json: bool, to_stderr: bool = False) -> None:
    if as_json:
        click.echo(json.dumps(summary), err=to_stderr)
        return
    from rich.console import Console
    from rich.table import Column, Table

    console = Console(stderr=to_stderr, highlight=False, markup=False)
    console.print(_sentences(**summary), soft_wrap=True)

    table = Table(
        Column("size", justify="right"), Column("components", justify="right"), "", box=None
    )
    most = max((row["components"] for row in summary["histogram"]), default=0)
    for row in summary["histogram"]:
        span = "-".join(f"{size:,}" for size in sorted({row["min_size"], row["max_size"]}))
        bar = ("#" if console.options.ascii_only else "█") * -(-BAR * row["components"] // most)
        table.add_row(span, f"{row['components']:,}", bar)
    if most:
        console.print()
        console.print(table)


def _sentences(vertices: int, edges: int, components: int, largest: int, **more: Any) -> str:
    def size(count: int) -> str:
        return plural(count, "vertex", "vertices")

    lines = [
        f"{plural(components, 'component')} in {size(vertices)} and {plural(edges, 'edge')}",
        f"largest:    {size(largest)} ({largest / max(vertices, 1):.1%})",
        f"singletons: {more['singletons']:,}",
    ]
    if "selected_components" in more:
        selected = plural(more["selected_components"], "component")
        lines.append(f"selected:   {selected} of {size(more['selected_vertices'])}")
    return "\n".join([*lines, f"time:       {more['seconds']:.2f} s"])
