"""The numba backend: its variants, its races, and what it may cost."""

import signal
import subprocess
import sys
import time
import tracemalloc

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given

import lacc
from lacc import generate
from lacc.dispatch import TABLE
from lacc.graphs.storage import Coo
from lacc.pointer.cpu import forest, hybrid
from lacc.pointer.cpu.parallel_graph import load
from lacc.runtime.threads import Workers

from ..cases import Case, cases, hard_cases, path, shuffled, star
from ..support import posix_only, python
from ..targets import Target, trace

pytestmark = pytest.mark.usefixtures("as_if_large")

NUMBA = Target("numba")
VARIANTS = [
    *((method, {}) for method in TABLE["numba"].methods),
    *(("afforest", {"schedule": schedule}) for schedule in ("edge", "tile")),
    ("afforest", {"skip": False}),
    *(("unionfind", {"schedule": s}) for s in ("serial", "sync", "vertex", "blocked", "edge")),
    *(("adaptive", {"segments": segments}) for segments in (1, 7)),
    *(("contour", {"order": order}) for order in (1024, "1m1m")),
]
every_variant = pytest.mark.parametrize(("method", "options"), VARIANTS, ids=str)


@every_variant
def test_variants_on_hard_graphs(method, options, small_blocks):
    for case in hard_cases().values():
        NUMBA.check(case, method=method, threads=1, **options)


@pytest.fixture(scope="module")
def contended():
    n = 40_000
    graphs = [
        star(n, n - 1),
        Case(n, np.full(n - 1, n - 1), np.arange(n - 1)[::-1]),
        Case.of(generate.kron(2**13)),
        Case.of(sp.triu(generate.road(n))),
        Case.of(sp.triu(generate.dedup(n))),
    ]
    return [(case.csr(), case.both_ways().csr(), np.array(case.labels)) for case in graphs]


@every_variant
def test_threads_do_not_change_the_answer(method, options, contended, monkeypatch):
    monkeypatch.setattr("lacc.runtime.threads.WAKE_NS", 100)
    monkeypatch.setattr("lacc.runtime.threads.COMPILED_WAKE_NS", 100)
    for directed, symmetric, labels in contended:
        for threads in (1, 2, 2, 2, 16, 16, 16):
            arguments = {"backend": "numba", "method": method, "threads": threads, **options}
            assert np.array_equal(lacc.cc(directed, **arguments), labels)
            assert np.array_equal(lacc.cc(symmetric, symmetric=True, **arguments), labels)


def test_compress_shortens_a_chain_that_another_thread_has_yet_to_reach():
    n = 2**16
    parent = np.maximum(np.arange(n), 1).astype(np.uint32) - 1
    parent[n // 2 :] = n // 2 - 1  # many leaves on the end of one long chain
    forest.compress(Workers(1), 20, parent, first=n // 2)
    v, depth = n // 2 - 1, 0
    while v:
        v, depth = parent[v], depth + 1
    assert depth < 50


@pytest.mark.parametrize("action", [forest.Link, forest.Unite])
def test_a_hubs_descending_neighbours_build_no_long_chain(action):
    n = 10_000
    with load(Coo(n, np.full(n - 1, n - 1), np.arange(n - 1)[::-1]), False, 1) as G:
        parent = G.singletons()
        G.for_edges(action(parent))
    v, depth = n - 1, 0
    while parent[v] != v:
        v, depth = parent[v], depth + 1
    assert (v, depth < 30) == (0, True)


@pytest.mark.parametrize("method", ["sv", "soman", "contour"])
@pytest.mark.parametrize("step", [1, -1])
def test_a_hub_takes_few_rounds_in_either_order(method, step):
    hub = Case(1000, np.full(999, 999), np.arange(999)[::step])
    assert len(trace(hub.csr(), "numba", method)[0]) <= 4


def test_afforest_skips_only_when_it_may():
    A = generate.kron(2**13)
    assert trace(A, "numba", "afforest", symmetric=True)[1] < 0.1 * A.nnz
    assert trace(A, "numba", "auto", symmetric=True)[1] < 0.1 * A.nnz
    everything = A.nnz + np.diff(A.indptr).clip(0, 2).sum()  # the two samples, and then all
    assert trace(A, "numba", "afforest", symmetric=True, skip=False)[1] == everything
    assert trace(A, "numba", "afforest")[1] == everything


def test_adaptive_takes_as_many_segments_as_the_mean_degree():
    A = generate.delaunay(2000)
    for graph, symmetric in [(A, True), (sp.triu(A), False)]:
        rounds, reads = trace(graph, "numba", "adaptive", symmetric)
        assert (len(rounds), reads) == (6, graph.nnz)
    assert len(trace(A, "numba", "adaptive", segments=11)[0]) == 11


def test_bfs_turns_bottom_up_on_a_wide_frontier():
    A = generate.urand(2**15)
    assert trace(A, "numba", "bfs", symmetric=True)[1] < 0.5 * A.nnz


def test_labelprop_reads_only_the_rows_whose_label_dropped():
    line, (src, dst) = path(shuffled(300)), np.triu_indices(100, 1)
    both = Case(400, np.r_[line.src, src + 300], np.r_[line.dst, dst + 300]).both_ways()
    rounds, reads = trace(both.csr(), "numba", "labelprop", symmetric=True)
    assert len(rounds) > 30
    assert reads < 3 * both.src.size


def test_asynchronous_contour_stops_without_an_idle_round():
    assert len(trace(path(np.arange(1000)).csr(), "numba", "contour")[0]) == 1


@every_variant
def test_indices_are_checked_as_they_are_read(method, options, small_blocks):
    for position in (0, 300, -1):
        A = generate.urand(40)
        A.indices[position] = 40
        with pytest.raises(ValueError, match="40 is out of range"):
            lacc.cc(A, backend="numba", method=method, **options)
    A = generate.urand(40)
    A.indptr[20] = 10**6
    with pytest.raises(ValueError, match="indptr"):
        lacc.cc(A, backend="numba", method=method, symmetric=True, **options)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("afforest", {"schedule": "sync"}, "choose from vertex, edge, tile"),
        ("unionfind", {"schedule": "warp"}, "choose from serial, sync"),
        ("adaptive", {"segments": 0}, "at least 1"),
    ],
)
def test_bad_option_values(method, options, message):
    with pytest.raises(ValueError, match=message):
        lacc.cc(([0], [1]), method=method, **options)


@pytest.mark.parametrize("format", ["csr", "csc", "coo", "pairs"])
def test_the_default_path_takes_at_most_three_label_arrays(format):
    A = generate.kron(2**15)
    graph = A.tocoo().coords if format == "pairs" else A.asformat(format)
    lacc.cc(graph)
    tracemalloc.start()
    labels = lacc.cc(graph)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert labels.nbytes <= peak <= 3 * labels.nbytes


def test_a_small_graph_never_loads_the_compiler():
    assert (
        python("""
        import sys, numpy as np, lacc
        for graph in (lacc.generate.kron(1000), np.ones((1000, 1000)), ([0], [999])):
            lacc.cc(graph), lacc.cc(graph, method="contour", order=3)
        print("numba" in sys.modules)
    """)
        == "False"
    )


def test_cached_kernels_load_without_the_rest_of_the_compiler():
    code = "import sys, lacc; lacc.cc(([0], [1]), backend='numba'); "
    code += "print('numba.np.arraymath' in sys.modules)"
    assert [python(code), python(code)][1] == "False"


def test_a_small_graph_uses_kernels_that_are_ready(monkeypatch):
    monkeypatch.setenv("LACC_KERNELS", "auto")
    monkeypatch.setattr(hybrid, "TINY", 1000)
    A, calls, solve = generate.road(100), [], hybrid._solve_rows
    lacc.cc(A, backend="numba")
    monkeypatch.setattr(hybrid, "_solve_rows", lambda *a: calls.append(1) or solve(*a))
    lacc.cc(A)
    assert calls == [1]


COMPILATIONS = """
    import numba.core.caching, numba.core.event, lacc
    {setup}
    with numba.core.event.install_recorder("numba:compile") as recorder:
        print(lacc.cc(([0], [2]), method="rem").tolist(), bool(recorder.buffer))
"""


def test_compiled_code_is_cached(tmp_path):
    for compiles in (True, False):
        printed = python(COMPILATIONS.format(setup=""), NUMBA_CACHE_DIR=str(tmp_path))
        assert printed == f"[0, 1, 0] {compiles}"


def test_it_works_with_nowhere_to_write_the_cache(tmp_path):
    (tmp_path / "file").touch()
    printed = python(COMPILATIONS.format(setup=""), NUMBA_CACHE_DIR=str(tmp_path / "file"))
    assert printed == "[0, 1, 0] True"


@posix_only
def test_ctrl_c_ends_a_long_run():
    code = """if True:
        import signal, numpy as np, lacc
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        src, dst = np.broadcast_to(np.int32(0), 10**13), np.broadcast_to(np.int32(1), 10**13)
        lacc.cc((src[: 10**6], dst[: 10**6]), n=2)
        print(flush=True)
        lacc.cc((src, dst), n=2)
    """
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", code], **pipes) as process:
        try:
            process.stdout.readline()
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


@given(case=cases())
def test_spanning_forest(case):
    for graph in NUMBA.inputs(case):
        src, dst = lacc.spanning_forest(graph, n=case.n)
        assert len(src) == case.n - len(set(case.labels))
        assert set(zip(src, dst, strict=True)) <= set(zip(case.src, case.dst, strict=True))
        assert Case(case.n, src, dst).labels == case.labels
