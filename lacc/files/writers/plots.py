"""The plots of component sizes and of a comparison. They avoid pyplot, so need no screen."""

import os
from pathlib import Path
from typing import Any

from lacc.runtime.arrays import NumpyArray

from .replacing import replacing

try:
    from matplotlib.backend_bases import FigureCanvasBase
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.ticker import FuncFormatter, NullFormatter
except ImportError as error:
    raise ImportError(
        'plots need matplotlib: in a clone of lacc, run pip install ".[plot]"'
    ) from error

PANELS_ACROSS = 4
_SPREAD = "min_seconds", "seconds", "max_seconds"
_LINES = {"linkage": "-", "coverage": ":"}
_MARKERS = "os^vDPX"
PLAIN = FuncFormatter(lambda value, _: f"{value:,.10g}")


def check_format(path: Path) -> None:
    """Refuse a name whose extension is no format of matplotlib's."""
    formats = FigureCanvasBase.get_supported_filetypes()
    if path.suffix[1:].lower() not in formats:
        raise ValueError(f"cannot tell what to draw to {path}: end it in .png, .svg or .pdf")


def plot_sizes(sizes: NumpyArray, counts: NumpyArray, path: Path) -> None:
    """Draw how many components there are of each size."""
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(sizes, counts, "o", markersize=4)
    axes.set(xscale="log", yscale="log", xlabel="vertices in the component", ylabel="components")
    axes.set(xlim=(0.7, 1.5 * sizes.max(initial=10)), ylim=(0.7, 1.5 * counts.max(initial=10)))
    axes.set_title(f"{counts.sum():,} components of {sizes @ counts:,} vertices")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(PLAIN)
    axes.grid(alpha=0.3)
    _save(figure, path)


def _save(figure: Figure, path: Path) -> None:
    check_format(path)
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=110)


def plot_comparison(rows: list[dict[str, Any]], path: str | os.PathLike[str] | None) -> Any:
    """Draw each row's time as a "bar" in its "panel", and below that any traces."""
    plain = str.maketrans({"$": r"\$"})  # or a name could be taken for a formula
    rows = [row | {key: row[key].translate(plain) for key in ("panel", "bar")} for row in rows]
    names, labels = (list(dict.fromkeys(row[key] for row in rows)) for key in ("panel", "bar"))
    names.sort(key=lambda name: -sum(row["panel"] == name for row in rows))
    traced = any("trace" in row for row in rows)
    across = max(min(len(names), PANELS_ACROSS), 1)
    down, bars = max(-(-len(names) // across), 1), 0.25 * len(labels) + 0.3
    height = down * (bars + 0.8 + 1.9 * traced) + 0.7
    width = 2.6 + 0.075 * max(map(len, labels), default=0)
    figure = Figure(figsize=(max(width * across, 6), height), layout="constrained")
    panels = figure.subfigures(down, across, squeeze=False).flat
    times = [1000 * row[key] for row in rows for key in _SPREAD if row[key]] or [1]
    reads = [100 * point["edges_read"] for row in rows for point in row.get("trace", [])]
    for name, panel in zip(names, panels, strict=False):
        own = [row for row in rows if row["panel"] == name]
        grid = panel.subplots(1 + traced, squeeze=False, height_ratios=[bars, 1.4][: 1 + traced])
        grid[0, 0].set(title=name, xscale="log", xlim=(min(times) / 2, 4 * max(times)))
        _times(grid[0, 0], own, labels)
        if traced:
            grid[1, 0].set(xscale="symlog", xlim=(0.7 * min(reads or [0]), 1.4 * max([*reads, 1])))
            _traces(grid[1, 0], own, labels)
    if traced:
        styles = [Line2D([], [], color="black", linestyle=style) for style in _LINES.values()]
        figure.legend(styles, list(_LINES), loc="outside lower center", ncols=2, frameon=False)
    if path is not None:
        _save(figure, Path(path))
    return figure


def _times(axes: Any, rows: list[dict[str, Any]], labels: list[str]) -> None:
    for row in rows:
        place = labels.index(row["bar"])
        if row["seconds"] is None:
            axes.text(0.02, place, row["status"], va="center", transform=axes.get_yaxis_transform())
        else:
            least, ms, most = (1000 * row[key] for key in _SPREAD)
            spread = [[ms - least], [most - ms]]
            bar = axes.barh(place, ms, xerr=spread, color=f"C{place}", error_kw={"linewidth": 0.8})
            axes.bar_label(bar, [f"{ms:,.{1 if ms >= 1 else 3}f}"], padding=3)
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlabel="ms", ylim=(len(labels) - 0.4, -0.6))
    _plain_ticks(axes)


def _traces(axes: Any, rows: list[dict[str, Any]], labels: list[str]) -> None:
    """Draw the linkage and coverage of each run, in the colour of its bar."""
    for row in rows:
        place, trace = labels.index(row["bar"]), row.get("trace", [])
        marker = _MARKERS[place % len(_MARKERS)]
        for measure, style in _LINES.items():
            x, y = ([100 * point[key] for point in trace] for key in ("edges_read", measure))
            axes.plot(x, y, linestyle=style, marker=marker, ms=3, color=f"C{place}")
    axes.set(xlabel="edges read (% of those stored)", ylabel="done (%)", ylim=(-5, 105))
    axes.grid(alpha=0.3)
    _plain_ticks(axes)


def _plain_ticks(axes: Any) -> None:
    axes.xaxis.set_major_formatter(PLAIN)
    axes.xaxis.set_minor_formatter(NullFormatter())
