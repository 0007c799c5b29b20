"""A user's program, for mypy. A line that ends in an error's code must draw just that error."""

from typing import Any, assert_type

import numpy as np
from scipy.sparse import csr_array

import lacc

Array = np.ndarray[Any, np.dtype[Any]]


def program(A: csr_array, matrix: object) -> None:
    graph = lacc.Graph.from_pairs([("ann", "bo")])
    assert_type(graph, lacc.Graph)
    assert_type(graph.n, int)
    assert_type(graph.ids, Array)
    assert_type(lacc.read("pairs.csv"), lacc.Graph)

    assert_type(lacc.cc(A), Array)
    assert_type(lacc.cc(([0], [1]), method="contour", order="1m1m"), Array)
    assert_type(lacc.cc(matrix, backend="numba"), Array)
    assert_type(lacc.cc(A, backend="graphblas"), Any)

    found = lacc.components(graph, connection="strong")
    assert_type(found.count, int)
    assert_type(found.sizes, Array)
    assert_type(found.groups(), list[Array])
    assert_type(found.of(["ann"]), Array)
    assert_type(lacc.hierarchy(graph).linkage(), Array)
    for backend in lacc.backends():
        for method in lacc.methods(backend):
            lacc.cc(A, backend=backend, method=method)

    lacc.cc(A, backend="gpu")  # call-overload
    lacc.cc(A, method="fast_sv")  # call-overload
    lacc.cc(A, connection="directed")  # call-overload
    lacc.cc(A, symetric=True)  # call-overload
    lacc.hierarchy(graph, backend="numba")  # arg-type
    lacc.Incremental(connection="both")  # arg-type
    lacc.no_such_name()  # attr-defined
    lacc.cc(A).to_dense()  # attr-defined
    found.sizes.largest()  # attr-defined
    found.count()  # operator
