"""pandas. The columns of a square frame are matched to its rows by their labels."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from lacc.errors import shown
from lacc.runtime.arrays import NumpyArray

from ..checks.matrices import CORNER, column_of_sums
from ..findings import Finding, warn
from .entries import IDS_HINT
from .frames import Frames
from .protocol import View, ViewRequest


class Pandas(Frames):
    """A DataFrame, a Series or an Index."""

    def names(self, table: Any) -> list[Any] | None:
        return list(table.columns) if isinstance(table, pd.DataFrame) else None

    def row_labels(self, x: Any) -> Any:
        return x.index if isinstance(x, pd.DataFrame | pd.Series) else None

    def is_shuffled(self, table: Any) -> bool:
        labels = self.row_labels(table)
        if labels is None or labels.dtype.kind not in "iu" or labels.is_monotonic_increasing:
            return False
        return np.array_equal(np.sort(labels), np.arange(len(labels)))

    def view(self, graph: Any, request: ViewRequest) -> View:
        if isinstance(graph, pd.DataFrame):
            graph = _in_numpy_types(graph)
            if request.needs != "vertices" and not request.literal:
                warn(frame_with_totals(graph))
        return super().view(graph, request)

    def as_matrix(self, table: Any, names: list[Any], request: ViewRequest) -> Any:
        """Return the frame with its columns in the order of its rows.

        Warn or refuse if their labels do not match.
        """
        if len(table) != len(names):
            return table
        rows, columns = ([*map(_spelled, labels)] for labels in (table.index, names))
        if rows == columns:
            return table
        place = {name: i for i, name in enumerate(columns)}
        if len(place) == len(rows) and place.keys() == set(rows):
            return table.iloc[:, [place[name] for name in rows]]
        if len(rows) == 2:
            raise TypeError(f"this DataFrame looks like two edges, not a matrix: use {IDS_HINT}")
        if columns == [*map(str, range(len(rows)))] and table.index.dtype.kind not in "iu":
            return table
        if moved := [name for i, name in enumerate(rows) if place.get(name, i) != i]:
            raise ValueError(
                f"{shown(moved[0])} labels a row and a different column, and the other labels do "
                "not all match: reindex both axes to the same labels, with fill_value=0"
            )
        is_numbered = table.index.dtype.kind in "iu" and not self.is_shuffled(table)
        if is_numbered and place.keys().isdisjoint(rows):
            return super().as_matrix(table, names, request)
        if request.needs != "vertices":
            warn(Finding("unlike_labels"))
        return table

    def subgraph(self, graph: Any, view: View, kept: NumpyArray) -> Any:
        matrix = self.as_matrix(graph, list(graph), ViewRequest("vertices"))
        return super().subgraph(matrix, view, kept)

    def column(self, x: Any) -> Any:
        if not isinstance(x, pd.Series | pd.Index):
            return x
        foreign = x.dtype == object or x.dtype.kind == "c" or isinstance(x.dtype, pd.SparseDtype)
        return x.to_numpy() if foreign else pa.array(x)


def _spelled(label: Any) -> str:
    """Return a label as text, with 1.0 as "1".

    One null turns a column of integers into floats, and crosstab keeps them so.
    """
    whole = isinstance(label, float) and label.is_integer()
    return str(int(label) if whole else label)


def _in_numpy_types(frame: Any) -> Any:
    """Return a frame of numbers with NumPy's types for its columns.

    Nullable and Arrow-backed numbers would otherwise come out as objects.
    """
    kinds = set(frame.dtypes)
    if all(isinstance(x, np.dtype) for x in kinds) or any(x.kind not in "biuf" for x in kinds):
        return frame
    return pd.DataFrame(frame.to_numpy(float, na_value=np.nan), frame.index, frame.columns)


def frame_with_totals(frame: Any) -> Finding | None:
    """Return a doubt if the first or last row or column is named, and sums the others."""
    across, down = frame.iloc[:CORNER], frame.iloc[:, :CORNER].T
    for cells, labels in ((across, frame.columns), (down, frame.index)):
        at = column_of_sums(cells.to_numpy()) if len(cells) > 1 else None
        if at is not None and isinstance(labels[at], str):
            return Finding("frame_with_totals", value=labels[at])
    return None
