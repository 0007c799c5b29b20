"""Graphs with ids of their own, and sweeps over their weights."""

import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp
from hypothesis import given, strategies as st

import lacc
from lacc import Graph

from ..cases import Case, cases
from ..checker import as_list
from ..support import gb
from ..targets import FROM_HOST

pytestmark = pytest.mark.usefixtures("both_paths")


def array(ids):
    return np.array(ids, np.uint64 if isinstance(ids[0], int) and max(ids) >= 2**63 else None)


COLUMNS = {
    "list": list,
    "numpy": array,
    "objects": lambda ids: np.array(ids, object),
    "arrow": lambda ids: pa.array(array(ids)),
    "chunked": lambda ids: pa.chunked_array([array(ids)[:1], array(ids)[1:]]),
    "pandas": lambda ids: pd.Series(array(ids)),
    "pandas objects": lambda ids: pd.Series(ids, dtype=object),
    "nullable": lambda ids: pd.Series(array(ids)).convert_dtypes(),
    "categories": lambda ids: pd.Series(array(ids), dtype="category"),
    "index": lambda ids: pd.Index(array(ids)),
    "polars": lambda ids: pl.Series(array(ids)),
}
ASCENDING = {
    "close": [3, 4, 5, 6, 8],
    "signed": [-(2**63), -1, 0, 2**32 - 1, 2**63 - 1],
    "unsigned": [0, 2**63 - 1, 2**63, 2**64 - 2, 2**64 - 1],
    "close and huge": [2**64 - 5 + i for i in range(5)],
    "text": ["", "007", "7", "NA", "é"],
}


@pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)
@pytest.mark.parametrize("ids", ASCENDING.values(), ids=ASCENDING)
def test_ids_come_back_exactly(column, ids):
    a, b, c, d, e = ids
    graph = Graph.from_edges(column([e, d, b]), column([b, a, e]), vertices=column([c, a]))
    found = lacc.components(graph)
    assert graph.ids.tolist() == found.ids.tolist() == ids
    assert found.labels.tolist() == [0, 1, 2, 0, 1]
    assert found.table().to_pydict() == {"id": ids, "component": [a, b, c, a, b]}
    assert [group.tolist() for group in found.groups(2)] == [[a, d], [b, e]]
    assert found.largest().tolist() == [a, d]
    assert [end.tolist() for end in lacc.spanning_forest(graph)] == [[e, d], [b, a]]


def test_polars_categories_and_numpy_strings():
    graph = Graph.from_edges(pl.Series(["b"], dtype=pl.Categorical), np.array(["a"], "T"))
    assert graph.ids.tolist() == ["a", "b"]


def test_the_ids_keep_their_type():
    assert Graph.from_edges(np.int8([-128]), np.int8([127])).ids.dtype == np.int8
    assert Graph.from_edges(np.int64([-1]), np.uint64([1])).ids.tolist() == [-1, 1]
    assert Graph.from_edges(np.int64([1]), np.uint64([2**63])).ids.tolist() == [1, 2**63]
    assert Graph.from_edges([1.0], [2.0]).ids.dtype == np.int64


def test_no_edges():
    assert lacc.components(Graph.from_edges([], [])).table().num_rows == 0
    assert lacc.components(Graph.from_edges([], [], vertices=["b", "a"])).count == 2


def test_memory_follows_the_number_of_ids():
    Graph.from_edges([0], [2**40])
    tracemalloc.start()
    lacc.cc(Graph.from_edges([0, 2**31], [2**33, 5]), backend="array")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**7


@pytest.mark.parametrize(
    "column",
    [
        [1, None],
        ["a", None],
        ["a", np.nan],
        [2**63, None],
        np.array([1, np.nan]),
        np.ma.masked_equal([1, 2], 2),
        pd.Series([1, None], dtype="Int64"),
        pd.Series(["a", None], dtype="category"),
        pl.Series(["a", None]),
    ],
    ids=repr,
)
def test_a_null_id_gives_its_row(column):
    with pytest.raises(ValueError, match="dst has a null id in row 1"):
        Graph.from_edges([1, 2], column)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([1], [1, 2]), ValueError, "unequal lengths"),
        (([1], ["a"]), TypeError, "some are text"),
        (([1, "a"], [1, 2]), TypeError, "only numbers, only text"),
        (([-1], [2**63]), ValueError, "as text"),
        (([2**64], [1]), ValueError, "as text"),
        (([1.5], [1]), ValueError, "not a whole number"),
        (([2.0**53], [1]), ValueError, "too large to be exact"),
        (([True], [False]), TypeError, "integers, text"),
        (("ab", "cd"), TypeError, "column or a list"),
        ((np.eye(2), [1, 2]), ValueError, "one-dimensional"),
        (([1], [2], None, [1, 2]), ValueError, "unequal lengths"),
        (([1], [2], None, ["a"]), TypeError, "real numbers"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        Graph.from_edges(*arguments)


@pytest.mark.parametrize("target", FROM_HOST)
def test_every_backend_gives_the_table(target):
    graph = Graph.from_edges(["c", "b"], ["a", "c"], weights=[0.9, None])
    found = lacc.components(graph, backend=target.backend, threshold=0.5)
    assert found.table()["component"].to_pylist() == ["a", "b", "a"]


def test_a_matrix_has_positions_as_ids_on_graphblas_too():
    found = lacc.components([[0, 1], [0, 0]], backend="graphblas")
    assert found.table().to_pydict() == {"id": [0, 1], "component": [0, 0]}


@pytest.mark.parametrize(
    "convert",
    [
        np.array,
        *(getattr(sp, f"{format}_array") for format in ("csr", "csc", "coo", "bsr", "lil", "dia")),
        lambda B: gb.io.from_scipy_sparse(sp.csr_array(B)),
        lambda B: gb.io.from_scipy_sparse(sp.csr_array(B.T)).T,
    ],
)
def test_biadjacency(convert):
    graph = Graph.from_biadjacency(convert(np.array([[0, 0, 2], [1, 0, 0]])))
    assert lacc.cc(graph).tolist() == [0, 1, 1, 3, 0]
    assert lacc.cc(graph, threshold=2).tolist() == [0, 1, 2, 3, 0]


@given(case=cases(), thresholds=st.lists(st.sampled_from([-1, 0.1, 0.3, 0.7, 0.7, 2, np.inf])))
def test_a_sweep_equals_one_run_for_each_threshold(case, thresholds):
    weights = np.random.default_rng(0).choice(np.float32([0.1, 0.3, 0.7, np.nan]), case.src.size)
    A = sp.coo_array((weights, (case.src, case.dst)), shape=(case.n, case.n))
    kept = [weights >= threshold for threshold in thresholds]
    expected = [Case(case.n, case.src[keep], case.dst[keep]).labels for keep in kept]
    assert [as_list(found.labels) for found in lacc.sweep(A, thresholds)] == expected


def test_a_sweep_answers_in_the_inputs_family():
    (found,) = lacc.sweep(gb.Matrix.from_coo([0, 1], [1, 2], [1, 2], nrows=3, ncols=3), [2])
    assert (type(found.labels), as_list(found.labels)) == (gb.Vector, [0, 1, 1])


def test_a_threshold_without_weights_is_an_error():
    graph = Graph.from_edges([1], [2])
    for call in (lambda: lacc.cc(graph, threshold=1), lambda: lacc.sweep(graph, [1])):
        with pytest.raises(ValueError, match="needs weights"):
            call()


def test_weights_that_arrow_cannot_hold_are_named(tmp_path):
    np.save(path := tmp_path / "complex.npy", np.eye(4, k=1) * 1j)
    with pytest.raises(TypeError, match="holds complex128 weights"):
        lacc.read(path).edges()


def test_the_matrix_of_weights_that_scipy_has_no_type_for():
    graph = lacc.Graph.from_edges([1], [2], weights=np.full(1, 0.5, np.float16))
    assert graph.matrix().toarray().tolist() == [[0, 0.5], [0, 0]]
