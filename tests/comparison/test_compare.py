import csv
import io
import json

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.sparse.csgraph import connected_components

import lacc
from lacc import algebra, generate
from lacc.cli import main
from lacc.comparison import trials
from lacc.dispatch import TABLE

from ..cases import Case, path, shuffled
from ..support import need


def test_the_default_is_every_usable_pair():
    rows = lacc.compare(generate.kron(100), repeats=1).rows
    usable = [backend for backend, status in lacc.backends().items() if status]
    assert [(row["backend"], row["method"]) for row in rows] == [
        (backend, method) for backend in usable for method in TABLE[backend].methods
    ]
    assert {row["formulation"] for row in rows} == {"algebraic", "pointer"}
    assert all(row["seconds"] > 0 and row["edges_read"] > 0 and "trace" not in row for row in rows)


def test_a_method_over_its_budget_is_stopped_and_gives_no_time():
    pairs = [("array", "labelprop"), ("array", "contour", {"order": 1}), ("array", "sv")]
    table = lacc.compare(path(shuffled(500)).csr(), pairs, budget=0)
    assert [row["status"] for row in table.rows] == ["stopped"] * 3
    assert table.rows[0]["seconds"] is None
    assert str(table).count("stopped") == table._repr_html_().count("stopped") == 6


def test_each_algorithm_has_a_row_and_a_panel_with_its_backends(tmp_path, monkeypatch):
    pairs = [("numba", "rem"), ("numba", "sv"), ("fused", "sv"), ("fused", "lacc", {"sample": 2})]
    table = lacc.compare(generate.road(100), pairs, trace=True)
    rem, pointer, algebra, sampled = (line.split()[-7] for line in str(table).splitlines()[1:5])
    assert float(rem) == pytest.approx(1000 * table.rows[0]["seconds"], abs=0.05)
    assert [line.split() for line in str(table).split("\n\n")[1].splitlines()] == [
        ["ms", "numba", "fused"],
        ["sv", pointer, algebra],
        ["rem", rem, "-"],
        ["lacc", "sample=2", "-", sampled],
    ]
    figures = []
    monkeypatch.setattr("lacc.files.writers.plots._save", lambda figure, _: figures.append(figure))
    table.plot(tmp_path / "times.png")
    bars = {axes.get_title(): len(axes.patches) for axes in figures[0].axes if axes.get_title()}
    assert bars == {"sv": 2, "rem": 1, "lacc sample=2": 1}
    assert max(len(axes.lines) for axes in figures[0].axes) == 4


def test_disagreement_is_an_error():
    with pytest.raises(RuntimeError, match=r"disagree at vertex 1.*both ways"):
        lacc.compare(([0], [1]), [("numba", "rem"), ("array", "sv")], symmetric=True)


def test_trace_gives_linkage_and_coverage():
    graph = Case(6, [0, 1, 2, 4], [1, 2, 3, 5]).both_ways().csr().sorted_indices()
    row = lacc.compare(graph, [("numba", "adaptive", {"segments": 8})], trace=True).rows[0]
    assert [point["edges_read"] for point in row["trace"]] == list(np.arange(1, 9) / 8)
    assert [4 * point["linkage"] for point in row["trace"]] == [1, 1, 2, 2, 3, 3, 4, 4]
    assert [4 * point["coverage"] for point in row["trace"]] == [2, 2, 3, 3, 4, 4, 4, 4]


def test_formats(tmp_path):
    pairs = [("array", "contour", {"order": np.int64(3)}), ("numba", "rem")]
    table = lacc.compare(generate.road(100), pairs, trace=True)
    assert json.loads(table.to_json())["rows"] == table.rows
    first, _ = csv.DictReader(io.StringIO(table.to_csv()))
    assert list(first) == [
        *("backend", "method", "options", "formulation", "status"),
        *("seconds", "conversion_seconds", "rounds", "edges_read", "min_seconds", "max_seconds"),
    ]
    assert first["options"] == "order=3"
    table.plot(tmp_path / "times.png")
    assert (tmp_path / "times.png").read_bytes().startswith(b"\x89PNG")


def test_no_vertices():
    rows = lacc.compare(([], []), ["array", ("numba", "rem")], trace=True).rows
    assert {row["status"] for row in rows} == {"ok"}


@pytest.mark.parametrize("pair", ["gpu", ("array", "rem")])
def test_unknown_pairs_are_refused(pair):
    with pytest.raises(ValueError, match="choose from"):
        lacc.compare(([0], [1]), [pair])


@algebra.method
def spreading(A, *, most=10**9):
    label = A.vertices
    for _ in range(most):
        previous, label = label, A.min_neighbor(label)
        yield label
        if A.vectors.equal(previous, label):
            break
    return label


@algebra.method
def stuck(A):
    while True:
        pass
    yield


def reversed_numbers(A):
    return -connected_components(A)[1]


def all_apart(A):
    return np.arange(A.shape[0])


def endless(A):
    while True:
        pass


def test_a_wrong_or_endless_method_or_peer_lets_the_others_go_on():
    pairs = [("array", spreading, {"most": 1}), ("array", stuck), ("array", spreading)]
    peers = [all_apart, lambda A: [0], endless, reversed_numbers]
    rows = lacc.compare(path(np.arange(9)).csr(), pairs, peers=peers, budget=0.3, trace=True).rows
    assert [(row["backend"], row["method"], row["status"]) for row in rows] == [
        *(("array", "spreading", "wrong"), ("array", "stuck", "stopped")),
        *(("array", "spreading", "ok"), ("peer", "all_apart", "wrong")),
        *(("peer", "<lambda>", "wrong"), ("peer", "endless", "stopped")),
        ("peer", "reversed_numbers", "ok"),
    ]
    for row in rows:
        times = [row[key] for key in ("min_seconds", "seconds", "max_seconds")]
        assert times == sorted(times) if row["status"] == "ok" else times == [None] * 3
    assert (rows[2]["rounds"], rows[2]["edges_read"], len(rows[2]["trace"])) == (9, 9, 9)


def test_a_method_by_itself_runs_on_each_algebraic_backend():
    rows = lacc.compare(generate.road(30), [spreading], repeats=1).rows
    usable = [x for x, status in lacc.backends().items() if status]
    assert [row["backend"] for row in rows] == [x for x in usable if x not in ("numba", "cuda")]


def test_methods_that_agree_on_a_wrong_answer_are_caught():
    with pytest.raises(RuntimeError, match="sv on array and SciPy disagree"):
        lacc.compare(([0], [1]), [("array", "sv"), ("fused", "sv")], symmetric=True)


@pytest.mark.parametrize("connection", ["weak", "strong"])
@pytest.mark.parametrize("peer", ["scipy", "networkx", "igraph"])
def test_peers_and_masks(peer, connection):
    need(peer)
    src, dst = np.random.default_rng(0).integers(60, size=(2, 110))
    graphs = {"random": (src, dst), "empty": ([], [])}
    table = lacc.compare(
        graphs, ["array", "numba"], peers=peer, connection=connection, n=60, repeats=1,
        mask={"random": np.arange(60) % 4 > 0}, trace=True,
    )  # fmt: skip
    assert {(row["graph"], row["status"]) for row in table.rows} == {(x, "ok") for x in graphs}
    assert table.rows[0]["trace"][-1]["linkage"] == 1


@pytest.mark.parametrize("backend", ["numba", "fused", "array"])
def test_no_method_is_timed_with_the_check_of_the_indices(backend, monkeypatch):
    def refuse(*_):
        raise AssertionError("the graph was checked on the method's time")

    def without_checks(*args, run=trials._to_the_end):
        with monkeypatch.context() as patch:
            patch.setattr("lacc.graphs.storage.check_indices", refuse)
            patch.setattr("lacc.graphs.storage.check_indptr", refuse)
            patch.setattr("lacc.pointer.cpu.parallel_graph.check_indptr", refuse)
            timed.append(run(*args))

    timed = []
    monkeypatch.setattr(trials, "_to_the_end", without_checks)
    [row] = lacc.compare(generate.road(10_000), [(backend, "sv")], repeats=2).rows
    assert (row["status"], len(timed)) == ("ok", 2)


def test_several_graphs_as_a_table_for_a_paper(tmp_path):
    graphs = {"a_b & 5% $x$": generate.road(9), "[#~^\\{<|}]": ([0], [1])}
    table = lacc.compare(graphs, [("array", spreading, {"most": 99})], peers=[all_apart])
    assert json.loads(table.to_json())["graphs"]["[#~^\\{<|}]"] == {"vertices": 2, "edges": 1}
    table.to_csv(tmp_path / "t.csv"), table.to_latex(tmp_path / "t.tex")
    rows = csv.DictReader(io.StringIO((tmp_path / "t.csv").read_text()))
    assert [row["graph"] for row in rows] == [name for name in graphs for _ in range(2)]
    begin, _, header, _, ours, peer, _, end = (tmp_path / "t.tex").read_text().splitlines()
    assert (begin, end) == (r"\begin{tabular}{llrr}", r"\end{tabular}")
    assert header == (
        r"ms &  & a\_b \& 5\% \$x\$ & {[}\#\textasciitilde{}\textasciicircum{}\textbackslash{}\{"
        r"\textless{}\textbar{}\}{]} \\"
    )
    assert ours.startswith("spreading most=99 & array & ")
    assert peer == r"all\_apart & peer & wrong & wrong \\"
    figure = table.plot(tmp_path / "t.svg")
    assert [len(axes.patches) for axes in figure.axes] == [1, 1]


def test_the_command_tells_several_graphs_from_shards(tmp_path, monkeypatch):
    def run(words):
        done = CliRunner().invoke(main, f"compare --only array:sv --peers scipy {words}")
        return done.stdout, done.stderr

    monkeypatch.chdir(tmp_path)
    (tmp_path / "a").write_text("1 2\n"), (tmp_path / "b").write_text("2 3\n3 4\n")
    printed, notes = run("a b --json")
    assert json.loads(printed)["vertices"] == 4 and "use --graph" in notes
    found = json.loads(run("--graph a --graph second=b --json")[0])
    assert {name: x["vertices"] for name, x in found["graphs"].items()} == {"a": 2, "second": 3}
    assert [row["method"] for row in found["rows"]] == ["sv", "scipy"] * 2
    assert r"ms &  & a & b \\" in run("--graph a --graph b --latex")[0]
    assert "unknown peer 'x'" in run("a --peers x")[1]


def test_runs_with_one_name_are_told_apart():
    table = lacc.compare(generate.road(9), [("array", "sv")] * 2, peers=[all_apart] * 2, repeats=1)
    names = [line.partition(" &")[0] for line in table.to_latex().splitlines()[4:-2]]
    assert names == ["sv", "sv (2)", r"all\_apart", r"all\_apart (2)"]


def test_a_method_with_options_needs_no_backend():
    rows = lacc.compare(generate.road(30), [(spreading, {"most": 99})], repeats=1).rows
    assert {(row["status"], row["options"]["most"]) for row in rows} == {("ok", 99)}
    assert {"array", "fused"} <= {row["backend"] for row in rows}


def test_an_error_says_which_run_it_came_from():
    with pytest.raises(TypeError, match=r"take \[1\]") as caught:
        lacc.compare({"road": generate.road(9)}, [], peers=[connected_components])
    assert caught.value.__notes__ == [
        "compare was running the peer connected_components, for the graph 'road'"
    ]


def test_latex_needs_no_package_for_any_name():
    table = lacc.compare({"\N{GREEK SMALL LETTER LAMDA}≥2 Erdős 中": ([0], [1])}, [("array", "sv")])
    assert r"$\lambda$$\ge$2 Erdős U+4E2D" in table.to_latex()


def test_auto_with_options_is_named_for_the_method_that_runs_and_heeds_the_mask():
    pairs, mask = [("numba", "auto", {"rounds": 1})], [True, False, True]
    [row] = lacc.compare(([0, 1], [1, 2]), pairs, mask=mask).rows
    assert (row["method"], row["status"]) == ("afforest", "ok")
