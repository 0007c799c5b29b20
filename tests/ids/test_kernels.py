"""The kernels for large files give what Arrow and Python give."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given, settings, strategies as st

import lacc
from benchmarks.costs import peak_bytes
from lacc.ids import order, whole
from lacc.ids.sorting import text_order
from lacc.io.text.digits import plain_pairs, spelled_pairs

TEXTS = st.lists(
    st.builds(
        "{}{}".format, st.sampled_from(["doc-", "doc-" + "x" * 70]), st.text("\0ab é", max_size=3)
    )
)
INTEGERS = st.integers(0, 19).flatmap(lambda digits: st.integers(0, min(10**digits, 2**63 - 1)))


@settings(max_examples=100)
@given(texts=TEXTS | st.lists(st.text(max_size=12)))
def test_the_order_of_text(texts):
    strings = pa.array(["first", *texts], pa.large_string())[1:]
    assert [texts[i] for i in text_order(strings, 2)] == sorted(texts)


@pytest.mark.parametrize(
    ("dtype", "low", "high"),
    [
        ("i2", -(2**15), 2**15 - 1),
        ("i4", -(2**31), 2**31 - 1),
        ("u4", 5, 2**32 - 1),
        ("i8", -(2**63), 2**53 - 2**63 - 1),
        ("i8", -(2**52), 2**52 - 1),
        ("u8", 2**63 - 2**53, 2**63 - 1),
    ],
)
def test_integers_that_seldom_repeat_are_numbered_by_sorting(dtype, low, high):
    ids = np.random.default_rng(0).integers(low, high, 1000, dtype)
    columns = [ids, ids[:0], ids[::-2], np.array([high, low], dtype)]  # 11 bits for a row
    assert order.shortcut([x for x in columns if x.size]) is order._by_sorting
    distinct, positions = order.number(columns)
    assert distinct.dtype == dtype
    assert distinct.tolist() == sorted({*ids.tolist(), low, high})
    assert [distinct[x].tolist() for x in positions] == [x.tolist() for x in columns]


def test_integers_that_are_too_wide_or_often_repeat_are_hashed():
    rng = np.random.default_rng(0)
    assert order.shortcut([np.r_[0, 2**53, rng.integers(2**53, size=1500)]]) is None
    assert order.shortcut([rng.integers(1000, size=100_000) << 20]) is None


@pytest.mark.parametrize("kind", [pa.large_string(), pa.int64()])
def test_both_ways_of_numbering_agree(kind, monkeypatch):
    monkeypatch.setattr(whole, "MANY", 0)
    ends = np.random.default_rng(0).integers(-3000, 3000, (2, 5000)) << 50
    columns = [*ends] if kind == pa.int64() else [pa.array(x).cast(kind) for x in ends]
    quick, plain = whole.number(columns, 2), order.number(columns)
    assert [x.tolist() for x in (quick[0], *quick[1])] == [
        x.tolist() for x in (plain[0], *plain[1])
    ]
    assert whole.index_in(columns[0], quick[0]).tolist() == plain[1][0].tolist()


@settings(max_examples=100)
@given(pairs=st.lists(st.tuples(INTEGERS, INTEGERS), min_size=1))
def test_integers_are_spelled_and_parsed(pairs):
    text = "".join(f"{u},{v}\n" for u, v in pairs).encode()
    assert bytes(spelled_pairs(*np.array(pairs).T, ",")) == text
    assert np.transpose(plain_pairs(text, ",", 2, [0, 1])).tolist() == [*map(list, pairs)]
    weighted = text.replace(b"\n", b",0.25\n")
    assert plain_pairs(weighted, ",", 3, [1, 0])[0].tolist() == [v for _, v in pairs]


@pytest.mark.parametrize(
    "line",
    [
        "07,1",
        "1,-1",
        "1,2,3",
        "1",
        "1,",
        ",1",
        "1, 2",
        "1.0,2",
        "1,2x",
        "",
        "#1,2",
        "1,é",
        f"1,{2**63}",
        f"1,{2**64 + 5}",
        "1:2",
        "1,/",
    ],
)
def test_anything_else_is_left_to_arrow(line):
    assert plain_pairs(f"5,6\n{line}\n".encode(), ",", 2, [0, 1]) is None


def test_streaming_takes_at_most_fifty_bytes_a_vertex(monkeypatch):
    monkeypatch.setattr("lacc.ids.register.PIECE", 1 << 12)
    ids = np.random.default_rng(0).integers(2**40, size=700_000)

    def stream(n):
        return lacc.stream(
            (ids[i : i + 5000], ids[i + 1 : i + 5001]) for i in range(0, n - 5001, 5000)
        )

    stream(20_000)
    for n in (340_000, 500_000, 700_000):
        assert peak_bytes(lambda n=n: stream(n)) < 50 * n
