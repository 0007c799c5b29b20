"""The rule for when to compile, and that every call works without kernels."""

import math

import numpy as np
import pyarrow as pa
import pytest
from click.testing import CliRunner
from hypothesis import given, strategies as st

import lacc
from lacc.cli import main
from lacc.runtime import accounts, compiling
from lacc.runtime.compiling import Kernels

from ..cases import cases
from ..support import python


@pytest.fixture
def new_install(tmp_path, monkeypatch):
    """An empty cache, in which loading costs one second."""
    monkeypatch.setenv("LACC_KERNELS", "auto")
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(compiling, "LOADING_KERNELS", 1)
    return tmp_path


def calls_until_bought(saving, most=100):
    """Stand for a new process, whose kernels take ten seconds to compile."""
    job = Kernels("job", 10)
    return next((k for k in range(1, most + 1) if job.are_worth(saving)), None)


def test_kernels_are_bought_when_the_loss_reaches_their_price(new_install):
    assert calls_until_bought(0.25) == 44  # to compile and to load
    assert calls_until_bought(0.25) == 5  # they are on disk now
    assert calls_until_bought(2) == 1


def test_loaded_kernels_are_used_wherever_they_save_time(new_install):
    (job := Kernels("job", 10)).buy()
    assert (job.are_worth(1e-6), job.are_worth(-1e-6)) == (True, False)


def test_a_daily_command_comes_to_compile_if_loading_would_pay(new_install):
    assert [calls_until_bought(0.9, most=1) for _ in range(50)] == [None] * 50
    assert [calls_until_bought(3, most=1) for _ in range(6)] == [None] * 4 + [1, 1]


def test_a_damaged_or_unwritable_account_costs_only_time(new_install, monkeypatch):
    accounts.add("job", 1)
    [file] = new_install.rglob("*.lost")
    for content in (b"", b"nan", b"-5", b"\xff"):
        file.write_bytes(content)
        assert accounts.add("job", 1) == 1
    monkeypatch.setattr("numba.config.CACHE_DIR", str(file))  # which is no folder
    assert calls_until_bought(1) == 11


def test_code_for_another_processor_does_not_count_as_compiled(new_install, monkeypatch):
    accounts.add("job", math.inf)
    monkeypatch.setenv("NUMBA_CPU_NAME", "another")
    monkeypatch.setattr(accounts, "_installation", accounts._installation.__wrapped__)
    assert accounts.add("job", 1) == 1


def test_the_setting_and_a_purchase_override_the_rule(new_install, monkeypatch):
    with compiling.buying():
        assert Kernels("one", 10).are_worth(1e-6)
    monkeypatch.setenv("LACC_KERNELS", "always")
    assert (job := Kernels("other", 10)).are_worth(-1)
    monkeypatch.setenv("LACC_KERNELS", "never")
    assert not job.are_worth(1000)
    monkeypatch.setenv("LACC_KERNELS", "yes")
    with pytest.raises(ValueError, match="LACC_KERNELS 'yes': choose from auto, always, never"):
        lacc.cc([[1]])


def test_a_new_install_compiles_nothing_for_a_few_calls(tmp_path):
    code = """
        import sys, lacc
        A = lacc.generate.road(850_000)
        for backend in ("auto", "graphblas") if lacc.backends()["graphblas"] else ["auto"]:
            [lacc.components(A, backend=backend).sizes for _ in range(5)]
        lacc.cc(lacc.generate.road(10_000), connection="strong")
        lacc.Incremental().add(["a"], ["b"])
    """
    python(code, NUMBA_CACHE_DIR=str(tmp_path))
    assert list(tmp_path.rglob("*.nbc")) == []


def test_many_small_calls_come_to_load_saved_kernels(tmp_path):
    code = """
        import sys, lacc
        for calls in (100, 15_000):
            [lacc.cc(([0], [1])) for _ in range(calls)]
            print("numba" in sys.modules)
    """
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path)) == "False\nFalse"
    python("import lacc; lacc.cc(([0], [1]), backend='numba')", NUMBA_CACHE_DIR=str(tmp_path))
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path)) == "False\nTrue"


def test_the_command_says_once_when_warming_up_would_have_paid(new_install, monkeypatch):
    def notes():
        job = Kernels("ids", 1e9)
        monkeypatch.setattr("lacc.files.graphs.kernels_for", lambda ids: job)
        return CliRunner().invoke(main, "cc", "1 2\n" * 50).stderr.count("lacc warmup")

    monkeypatch.setattr("lacc.files.text.lines.BLOCK_BYTES", 20)
    assert notes() == 0
    monkeypatch.setattr("lacc.graphs.ids.columns.SAVED_AN_INTEGER", 1)
    assert notes() == 1


@pytest.mark.parametrize(
    "setting", [{"NUMBA_DISABLE_JIT": "1"}, {"LACC_KERNELS": "never"}], ids=str
)
def test_every_call_works_without_kernels_and_none_is_quadratic(tmp_path, setting):
    """A quadratic step on this path would take far longer than the test may."""
    code = f"""
        import pickle, networkx as nx, numpy as np, pytest, scipy.sparse as sp, lacc
        n = 150_000
        src, dst = np.arange(n - 1), np.arange(1, n)
        graph = lacc.Graph.from_edges(src << 30, dst << 30, weights=src % 2)
        np.savetxt(path := {str(tmp_path / "e.txt")!r}, np.c_[src, dst], "v%d")
        cycle = sp.csr_array((np.ones(n), (np.arange(n), np.r_[dst, 0])))

        assert lacc.stream(path).count == lacc.components(lacc.read(path)).count == 1
        assert lacc.components(graph, connection="strong").count == n
        assert lacc.csgraph.connected_components(cycle, connection="strong")[0] == 1
        assert nx.is_strongly_connected(nx.cycle_graph(n, nx.DiGraph), backend="lacc")
        assert [c.count for c in lacc.sweep(graph, [0, 1])] == [1, n // 2 + 1]
        assert lacc.spanning_forest(cycle)[0].size == n - 1
        assert lacc.hierarchy(graph, True).linkage().shape == (n - 1, 4)
        assert len(lacc.chain(graph, 0, n - 1 << 30)) == n - 1
        assert lacc.cc(lacc.Graph.from_keys({{"k": src // 2}}, "k")).max() == n - 2
        assert lacc.batch([cycle])[0].max() == 0
        assert {{row["status"] for row in lacc.compare(([0], [1])).rows}} == {{"ok"}}

        for groups in (lacc.Incremental(), lacc.Incremental(n)):
            groups.add(src, src)
            for v in range(n - 2, n - 3002, -1):  # each hangs the whole chain under a new root
                groups.add(v, v - 1)
                assert groups.connected(n - 2, v - 1) and groups.count > 1
            assert pickle.loads(pickle.dumps(groups)).count == groups.count

        for backend in ("numba", "fused"):
            with pytest.raises(lacc.BackendUnavailable, match={next(iter(setting))!r}):
                lacc.cc(cycle, backend=backend)
    """
    python(code, **setting)


def plain(x):
    if isinstance(x, list | tuple):
        return [*map(plain, x)]
    if isinstance(x, lacc.Components):
        return plain([x.table(), x.sizes, x.dense()])
    if isinstance(x, pa.Table):
        return x.schema, x.to_pydict()
    return (x.dtype, x.tolist()) if isinstance(x, np.ndarray) else x


def everything(case, name, path):
    """Return what each job gives."""
    A, weights = case.csr(), np.arange(case.src.size) % 3
    src, dst = ([name(v) for v in ends.tolist()] for ends in (case.src, case.dst))
    graph = lacc.Graph.from_edges(src, dst, [name(0)], weights, missing=[])
    found = [lacc.components(x, connection=c) for x in (A, graph) for c in ("weak", "strong")]
    found += [lacc.csgraph.connected_components(A, connection=c) for c in ("weak", "strong")]
    found += [lacc.spanning_forest(x) for x in (A, A.tocsc(), graph)]
    found += lacc.sweep(graph, [2, 0, 1], distances=False)
    tree = lacc.hierarchy(graph, distances=True)
    found += [tree.edges(), tree.cut(max_size=3), tree.linkage()]
    found.append(lacc.chain(graph, *graph.ids[[0, -1]].tolist()))
    found.append(lacc.components(keyed := lacc.Graph.from_keys({"k": src}, "k", missing=[])))
    found.append(lacc.chain(keyed, 0, keyed.n - 1) if keyed.n else None)
    groups = lacc.Incremental(missing=[])
    for at in range(0, len(src), 7):
        groups.add(src[at : at + 7], dst[at : at + 7])
        found += [groups.count, groups.connected(src, dst[::-1])]
    if src and not isinstance(src[0], tuple):
        path.write_text("".join(f"{u},{v}\n" for u, v in zip(src, dst, strict=True)))
        options = {"format": "edgelist", "header": False, "skip_footer": 0, "missing": []}
        found += [lacc.stream(path, **options), lacc.components(lacc.read(path, **options))]
    return plain([*found, groups.components()])


@pytest.mark.filterwarnings("ignore::lacc.GuessWarning")
@given(case=cases(), name=st.sampled_from([lambda v: v << 40, "v{}".format, lambda v: (v, "x")]))
def test_the_two_paths_agree(case, name, tmp_path, monkeypatch):
    answers = []
    for setting in ("always", "never"):
        monkeypatch.setenv("LACC_KERNELS", setting)
        answers.append(everything(case, name, tmp_path / "e.csv"))
    assert answers[0] == answers[1]


@pytest.mark.parametrize("name", [int, str, lambda v: (v, str(v))])
def test_an_incremental_changes_paths_part_way(name, monkeypatch):
    groups = lacc.Incremental()
    for v, setting in enumerate(["never", "never", "always", "never", "always"]):
        monkeypatch.setenv("LACC_KERNELS", setting)
        groups.add([name(9 - v), name(20 + v)], [name(8 - v), name(20 + v)])
        assert (groups.count, groups.connected([name(9)], [name(8 - v)])) == (2 + v, [True])
    assert sorted(groups.components().sizes) == [1, 1, 1, 1, 1, 6]


def test_an_account_knows_the_version_of_numba():
    import numba

    assert numba.__version__.encode() in accounts._numba_version()
