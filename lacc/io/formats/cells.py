"""Which cells of a dense matrix are edges, in whatever format it is stored."""

import numpy as np

from ...adapters.dense import CORNER, is_half_zero, looks_like_distances
from ...runtime.arrays import Array
from ...storage.numbered import Doubt
from ..base import Options, Place


class Dense:
    def __init__(self, place: Place, options: Options, columns: int) -> None:
        self._place, self._options = place, options
        self._corner = np.full((min(columns, CORNER),) * 2, np.nan)
        np.fill_diagonal(self._corner, 0)

    def edges(self, values: Array) -> Array:
        """Return which values are edges. A distance of 0 is one, and any other 0 is not."""
        if self._options.distances:
            return np.isfinite(values)
        if (zero := values == 0).any():
            lost = "the matrix's zeros were left out: read it with --distances too"
            self._place.doubt(Doubt("distances", lost))
        return np.isfinite(values) & ~zero

    def see(self, row: Array, column: Array, values: Array) -> None:
        """Note cells by their position, where row k and column k are the same vertex."""
        near = (np.maximum(row, column) < len(self._corner)) & (row >= 0)
        self._corner[row[near], column[near]] = values[near].real

    def finish(self) -> None:
        if looks_like_distances(self._corner) and not self._options.bipartite:
            text = (
                "the matrix looks like distances, with 0 or nothing on its diagonal, and a "
                "threshold keeps the largest entries: pass --distances to keep the smallest, or "
                "--no-distances"
            )
            self._place.doubt(Doubt("unsaid", text))
        if self._options.distances and is_half_zero(self._corner):
            text = (
                "one triangle of the matrix is all 0, and with --distances each 0 is an edge: "
                "leave those cells blank, or write the whole matrix"
            )
            self._place.doubt(Doubt("distances", text))
