"""SciPy's .npz matrices and NumPy's .npy arrays. Neither is ever unpickled."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from lacc.graphs.checks.matrices import CORNER, looks_like_matrix
from lacc.graphs.checks.profile import profile_of
from lacc.graphs.findings import Finding
from lacc.graphs.inputs.columns import as_ids
from lacc.graphs.inputs.graphs import biadjacency_entries
from lacc.runtime.threads import map_ahead

from ..batches import BATCH_ROWS, Batch, Decisions, Events
from ..errors import BadFile, check_square, declared_vertices, no_list_of_ids
from ..guess.roles import assign_roles
from ..options import Options
from ..sources import BROKEN_STREAM, Source
from .columnar import edges_in
from .dense import DenseCells, PlacedCells


@contextmanager
def _blaming(kind: str) -> Iterator[None]:
    try:
        yield
    except (BadFile, *BROKEN_STREAM):
        raise
    except MemoryError:
        raise BadFile("it declares more memory than this process may use") from None
    except Exception as error:  # on a damaged header, NumPy and SciPy raise a dozen kinds
        raise BadFile(f"it cannot be read as {kind} ({error})") from None


def read_npz(source: Source, options: Options, count: int) -> Events:
    """Yield the vertices and the entries of a matrix from SciPy's ``save_npz``."""
    from scipy.sparse import load_npz

    if count == 1:
        raise no_list_of_ids("a SciPy matrix")
    with _blaming("a sparse matrix from save_npz"), source.seekable().open("rb") as file:
        matrix = load_npz(file)
        vertices = _vertices(options, *matrix.shape)
        entries = biadjacency_entries(matrix)[0]
    yield vertices
    weights = None if options.weights == "unused" else entries.weights
    yield Batch(entries.src, entries.dst - matrix.shape[0], weights)


def read_npy(source: Source, options: Options, count: int) -> Events:
    """Yield the edges of an array of pairs or a dense matrix; or its ids, if `count` is 1."""
    with _blaming("a NumPy array of numbers or text"):
        array = _mapped(path := source.seekable())
        if count == 1:
            yield Batch(vertices=as_ids("the array", np.array(array), options.missing))
        elif array.ndim != 2:
            raise BadFile(f"expected a matrix or pairs, got shape {array.shape}")
        else:
            holds_pairs = _holds_pairs(options, array)
            yield from filter(None, [square_array(options, array, holds_pairs)])
            yield from (_pairs if holds_pairs else _matrix)(options, path, array.shape)


def _mapped(path: Path) -> Any:
    return np.load(path, mmap_mode="r", allow_pickle=False)


def _mapped_rows(
    path: Path, length: int, step: int, transposed: bool = False
) -> Iterator[tuple[Any, int]]:
    """Yield so many rows at a time, still unread, with the number of the first.

    Each part has a mapping of its own, so that the pages read do not stay in memory.
    """
    for start in range(0, length, step):
        array = _mapped(path)
        yield (array.T if transposed else array)[start : start + step], start


def _holds_pairs(options: Options, array: Any) -> bool:
    """Whether an array is a list of edges, and not a matrix."""
    rows, columns = array.shape
    if options.format == "matrix":
        return False
    if options.source is not None or options.target is not None or array.dtype.kind in "UT":
        return True
    if array.dtype.kind == "b" or (columns not in (2, 3) and rows != 2):
        return False
    if rows != columns:
        return True
    return bool(rows == 2 and array.dtype.kind in "iu" and not np.isin(array, (0, 1)).all())


def square_array(options: Options, array: Any, holds_pairs: bool) -> Finding | None:
    """Warn if an array of 2 × 2 or 3 × 3 numbers could be pairs as well as a matrix."""
    is_said = options.format == "matrix" or options.source is not None or options.target is not None
    if is_said or array.shape not in ((2, 2), (3, 3)) or array.dtype.kind in "bUT":
        return None
    if not holds_pairs and looks_like_matrix(np.array(array)):
        return None
    return Finding("square_taken_as_pairs" if holds_pairs else "square_taken_as_matrix")


def _pairs(options: Options, path: Path, shape: tuple[int, int]) -> Events:
    across = shape[0] == 2 and shape[1] > 2
    length, width = shape[::-1] if across else shape
    rows = np.asarray(_mapped(path).T if across else _mapped(path))
    roles = assign_roles([profile_of(i, "", rows[:, i]) for i in range(width)], options, 2)
    yield from roles.findings
    yield roles.decisions([])
    ends = roles.positions
    weight = None if roles.weight is None or options.weights == "unused" else roles.weight.position

    def edges(mapped: tuple[Any, int]) -> list[Batch]:
        part, start = np.array(mapped[0]), mapped[1]
        weights = None if weight is None else part[:, weight].astype(np.float64)
        columns = {f"column {i}": part[:, i] for i in ends}
        return edges_in(options, columns, weights, start)

    for batches in map_ahead(
        edges, _mapped_rows(path, length, BATCH_ROWS, across), options.threads
    ):
        yield from batches


def _matrix(options: Options, path: Path, shape: tuple[int, int]) -> Events:
    rows, columns = shape
    yield from (Decisions({"format": "matrix"}), _vertices(options, rows, columns))
    dense, corner = DenseCells(options, columns), np.array(_mapped(path)[:CORNER, :CORNER])
    row, column = np.indices(corner.shape).reshape(2, -1)
    dense.record_corner(dense.in_corner(PlacedCells(row, column, corner.ravel())))
    step = BATCH_ROWS // max(columns, 1) + 1

    def edges(mapped: tuple[Any, int]) -> Batch:
        part, top = np.array(mapped[0]), mapped[1]
        src, dst = np.nonzero(dense.edges(part))
        return Batch(src + top, dst, None if options.weights == "unused" else part[src, dst])

    yield from map_ahead(edges, _mapped_rows(path, rows, step), options.threads)
    yield from dense.findings()


def _vertices(options: Options, rows: int, columns: int) -> Batch:
    if not options.bipartite:
        check_square(rows, columns)
    vertices = declared_vertices(max(rows, columns), 0, None) - 1
    on_the_right = columns if options.bipartite else 0
    return Batch(vertices=vertices[:rows], right_vertices=vertices[:on_the_right])
