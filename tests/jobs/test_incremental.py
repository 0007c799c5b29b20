import numpy as np
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, strategies as st

import lacc
from benchmarks.costs import peak_bytes
from lacc import Graph, Incremental

from ..cases import Case, cases

pytestmark = pytest.mark.usefixtures("both_paths")

NAMINGS = {
    "signed": lambda v: (v.astype(np.int64) * 7919 % 101 - 50) * 2**56,
    "unsigned": lambda v: np.uint64(2**64 - 1) - v.astype(np.uint64) * np.uint64(2**59),
    "text": lambda v: [f"é{i}" * (i % 3) + "x" * (i + 1) for i in v],
}


@given(case=cases(), size=st.integers(1, 40))
def test_positions_batch_by_batch(case, size):
    groups = Incremental(case.n)
    for stop in range(size, case.src.size + size, size):
        groups.add(case.src[stop - size : stop], case.dst[stop - size : stop])
        labels = np.array(Case(case.n, case.src[:stop], case.dst[:stop]).labels)
        assert groups.count == len(set(labels))
        assert groups.connected(0, np.arange(case.n)).tolist() == (labels == 0).tolist()
    assert groups.components().labels.tolist() == case.labels


@pytest.mark.parametrize("name", NAMINGS.values(), ids=NAMINGS)
@given(case=cases(), size=st.integers(1, 40))
def test_ids_give_the_table_of_the_whole_graph(name, case, size):
    groups = Incremental()
    for start in range(0, case.src.size, size):
        groups.add(name(case.src[start : start + size]), name(case.dst[start : start + size]))
    whole = lacc.components(Graph.from_edges(name(case.src), name(case.dst)))
    assert groups.components().table().to_pydict() == whole.table().to_pydict()
    assert groups.count == whole.count


@pytest.mark.parametrize("text", [False, True])
def test_a_batch_of_many_pieces_on_many_threads(text):
    src, dst = np.random.default_rng(0).integers(700_000, size=(2, 400_000)) << 20
    if text:
        src, dst = (pa.array(ends).cast(pa.string()) for ends in (src, dst))
    groups = Incremental(threads=16)
    groups.add(src, dst)
    whole = lacc.components(Graph.from_edges(src, dst))
    assert groups.count == whole.count
    assert groups.components().table().equals(whole.table())


def test_wide_labels(monkeypatch):
    monkeypatch.setattr("lacc.runtime.arrays.INT32_VERTICES", 3)
    groups = Incremental()
    groups.add([1], [2])
    groups.add([3, 4], [2, 5])
    labels = groups.components().labels
    assert (labels.dtype, labels.tolist()) == (np.int64, [0, 0, 0, 3, 3])


def test_connected():
    groups = Incremental()
    assert groups.connected("a", "b") is False
    groups.add([1, 3], [2, 4])
    assert groups.connected(1, np.int64(2)) is True
    assert groups.connected([1, 1, 9, 9, 1], [2, 3, 9, 8, 9]).tolist() == [1, 0, 1, 0, 0]
    assert groups.connected([], []).tolist() == groups.connected(1, []).tolist() == []
    assert repr(groups) == "<Incremental: 2 components of 4 vertices>"
    with pytest.raises(TypeError, match="text"):
        groups.connected("1", "2")
    with pytest.raises(ValueError, match="out of range"):
        Incremental(2).connected(0, 2)


def test_a_result_is_not_changed_by_later_batches():
    for groups in (Incremental(3), Incremental()):
        groups.add([0, 2], [1, 2])
        earlier = groups.components()
        groups.add([1], [2])
        assert (earlier.labels.tolist(), groups.count) == ([0, 0, 2], 1)


@pytest.mark.parametrize(
    "convert", [lambda t: t, pa.Table.to_pandas, pl.from_arrow, pa.Table.to_pydict]
)
def test_starting_from_an_earlier_table(convert):
    yesterday = lacc.components(Graph.from_edges(["b", "d"], ["c", "e"], vertices=["z"])).table()
    groups = Incremental.from_table(convert(yesterday))
    groups.add(["a"], ["e"])
    assert groups.components().table()["component"].to_pylist() == list("abbaaz")
    with pytest.raises(ValueError, match="columns id and component"):
        Incremental.from_table(convert(yesterday.select(["id"])))


@pytest.mark.parametrize("names", [[0, 0, 1, 1], list("xxyy")])
def test_an_earlier_tables_components_are_only_names(names):
    groups = Incremental.from_table({"id": [0, 1, 2, 3], "component": names})
    assert groups.components().table()["component"].to_pylist() == [0, 0, 2, 2]


@pytest.mark.parametrize(
    ("n", "src", "dst"),
    [
        (5, [2, 3], [3, 5]),
        (5, [2, -1], [3, 4]),
        (5, [2.0], [3.0]),
        (None, [2, 3], [3]),
        (None, [2, 3], [3, None]),
        (None, ["a"], ["b"]),
        (None, [2, 2**63], [3, 4]),
    ],
)
def test_a_bad_batch_is_refused_whole(n, src, dst):
    groups = Incremental(n)
    groups.add([0], [1] if n else [-1])
    before = groups.count, groups.components().table()
    with pytest.raises((ValueError, TypeError)):
        groups.add(src, dst)
    assert (groups.count, groups.components().table()) == before


@pytest.mark.parametrize("n", [10**6, None])
def test_a_small_batch_allocates_nothing_of_the_size_of_n(n):
    groups = Incremental(n)
    groups.add(np.arange(10**6), np.arange(10**6))

    def use():
        groups.add([1], [2])
        assert groups.connected(1, 2) and groups.count == 10**6 - 1

    use()
    assert peak_bytes(use) < 10**5


def test_memory_mapped_edges_are_never_pulled_in_whole(tmp_path, monkeypatch, both_paths):
    monkeypatch.setattr("lacc.graphs.ids.register.PIECE", 2**14)
    monkeypatch.setattr("lacc.files.formats.numpy_files.BATCH_ROWS", 2**14)
    monkeypatch.setattr("lacc.jobs.growing.PIECE", 2**14)
    monkeypatch.setattr("lacc.jobs.streaming.MOST_HELD", 2**14)
    np.save(tmp_path / "e.npy", np.random.default_rng(0).integers(5000, size=(2, 10**6)))
    src, dst = np.load(tmp_path / "e.npy", mmap_mode="r")
    calls = [
        *([lambda: lacc.cc((src, dst))] if both_paths == "always" else []),
        lambda: Incremental(5000).add(src, dst),
        lambda: lacc.stream([(src, dst)]),
        lambda: lacc.stream(tmp_path / "e.npy"),
    ]
    for call in calls:
        call()
        assert peak_bytes(call) < src.nbytes / 3


def test_streaming_batches():
    assert lacc.stream([]).count == 0
    assert lacc.stream(iter([(["a"], ["b"]), (["c"], ["b"])])).count == 1
    with pytest.raises(TypeError, match=r"\[\(src, dst\)\]"):
        lacc.stream((np.arange(2), np.arange(2)))
    assert lacc.stream(pa.table({"src": [1], "dst": [2]})).count == 1
    with pytest.raises(TypeError, match="applies to files"):
        lacc.stream([], threshold=1)
    with pytest.raises(TypeError, match="no option 'sep'"):
        lacc.stream("edges.csv", sep=",")


def test_a_position_whose_partner_is_missing_is_checked_too():
    groups = lacc.Incremental(3, missing=[-1])
    with pytest.raises(ValueError, match="99 is out of range"):
        groups.add([0, 99], [1, -1])
    groups.add([2], [-1])
    assert groups.count == 3
