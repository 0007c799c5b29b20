"""Every (backend, method) pair of the table gives the checker's labels."""

import networkx as nx
import pytest
import scipy.io
import scipy.sparse as sp
from hypothesis import given

import lacc
from lacc import generate
from lacc.algebra.backends import ALGEBRAIC_BACKENDS
from lacc.dispatch import TABLE

from .cases import Case, cases, hard_cases
from .checker import as_list
from .targets import ALGEBRAIC, FROM_HOST, TARGETS, every_method

HARD = hard_cases()


@pytest.mark.parametrize(("target", "method"), every_method())
def test_hard_graphs(target, method):
    for case in HARD.values():
        target.check(case, method=method)


@pytest.mark.parametrize(("target", "method"), every_method())
@given(case=cases())
def test_random_graphs(target, method, case):
    target.check(case, method=method)


@pytest.mark.parametrize(("target", "method"), every_method())
def test_graphs_that_span_many_blocks(target, method, small_blocks):
    names = ["hub last", "dedup", "giant between, late links"]
    for case in [*map(HARD.get, names), Case.of(generate.kron(64, degree=8))]:
        target.check(case, method=method)


@pytest.mark.parametrize(("target", "method"), every_method())
def test_wide_labels(target, method, monkeypatch, small_blocks):
    monkeypatch.setattr("lacc.runtime.arrays.INT32_VERTICES", 3)
    for name in ["shuffled path", "giant last, late links"]:
        target.check(HARD[name], method=method)
    labels = lacc.cc(target.inputs(HARD["dedup"])[0], backend=target.backend, method=method)
    assert "int64" in str(labels.dtype).lower()


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(
    ("method", "options"),
    [
        *(("afforest", {"rounds": rounds}) for rounds in (0, 1, 3, 5)),
        *(("contour", {"order": order}) for order in (1, 3, 7, 1024, "11mm", "1m1m")),
    ],
    ids=str,
)
def test_options_keep_the_answer(target, method, options):
    for name in ["shuffled path", "kron", "road", "giant between, late links"]:
        target.check(HARD[name], method=method, **options)


@pytest.mark.parametrize("target", ALGEBRAIC)
@pytest.mark.parametrize("method", ["contour", "fastsv", "labelprop", "lacc", "sv"])
def test_sampling_first_keeps_the_answer(target, method, small_blocks):
    for name, sample in {"no vertices": 2, "road": 1, "giant between, late links": 2}.items():
        target.check(HARD[name], method=method, sample=sample)
    target.check(HARD["dedup"], method=method, sample=3)


@pytest.mark.parametrize("target", FROM_HOST)
def test_a_kept_promise_of_symmetry_survives_conversion(target, tmp_path):
    """Each of these leaves lacc with entries that are not stored both ways."""
    case = HARD["giant last, late links"]
    one_way, both = sp.coo_array(case.csr()).tocsr(), case.both_ways().csr()
    scipy.io.mmwrite(tmp_path / "A.mtx", sp.coo_array(both), symmetry="symmetric")
    inputs = [
        (nx.from_scipy_sparse_array(both), None),
        (lacc.read(tmp_path / "A.mtx"), None),
        (9 * one_way + both, 9),
    ]
    for graph, threshold in inputs:
        labels = lacc.cc(graph, backend=target.backend, symmetric=True, threshold=threshold)
        assert as_list(labels) == case.labels


@pytest.mark.usefixtures("both_paths", "any_size")
@given(case=cases())
def test_the_default_backend(case):
    for graph in (case.csr(), (case.src, case.dst)):
        assert lacc.cc(graph, n=case.n).tolist() == case.labels


def test_the_algebra_knows_each_algebraic_row_of_the_table():
    rows = {name for name, row in TABLE.items() if row.formulation == "algebraic"}
    assert set(ALGEBRAIC_BACKENDS) == rows
