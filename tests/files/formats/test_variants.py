"""The rarer ways in which a format is written, and what each reader refuses."""

import io
import os
import re
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pytest
import scipy.sparse as sp
from pyarrow import feather, parquet

import lacc

from ...support import need
from .test_others import BANNER, saved


def as_parquet(*columns, names):
    return saved(lambda file: parquet.write_table(pa.table([*columns], names), file))


def start_of(value):
    return ascii(value)[:20]


def graphml(body):
    return f'<graphml><graph edgedefault="directed">{body}</graph></graphml>'


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("*Edges\n1 2\n5 7\n", {}, {1: 1, 2: 1, 5: 5, 7: 5}),
        ('*Vertices 2\n1 "a * b"\n2 "c"\n*Edges\n1 2\n', {}, {"a * b": "a * b", "c": "a * b"}),
        (f"{BANNER} pattern general\n3 3 1\n1.0 2e+00\n", {}, {1: 1, 2: 1, 3: 3}),
        ("1,2\n" * 2000 + '4,"5 6"\n', {"format": "adjlist"}, {1: 1, 2: 1, 4: 4, 5: 4, 6: 4}),
        (
            '<g:graphml xmlns:g="g"><g:graph><g:edge source="1" target="2"/></g:graph></g:graphml>',
            {},
            {1: 1, 2: 1},
        ),
        (
            graphml('<node id="1"/><node id="2"/><node id="3"/><edge source="1" target="2"/>'),
            {"bipartite": True},
            {"left:1": "left:1", "left:3": "left:3", "right:2": "left:1"},
        ),
        (
            graphml('<node id="a"/><node id="b"/><edge source="a" target="b"/>'),
            {"bipartite": True},
            {"left:a": "left:a", "right:b": "left:a"},
        ),
        (
            'graph [ node [ id 1 label "a" ] edge [ source 1 target 2 ] ]',
            {},
            {1: 1, 2: 1},
        ),
        (as_parquet([1], [2], ["high"], names=["src", "dst", "score"]), {}, {1: 1, 2: 1}),
        (as_parquet([1], [2], names=["src", "dst"]), {"source": "dst"}, {1: 1, 2: 1}),
        (saved(np.save, np.array([[0, 1], [1, 0]])), {}, {0: 0, 1: 0}),
    ],
    ids=start_of,
)
def test_what_is_read(read, file, content, options, expected):
    assert read(file(content), **options) == expected
    assert read.warnings == []


@pytest.mark.parametrize(
    ("array", "words", "expected"),
    [
        ([[5, 6], [8, 9]], "pairs", {5: 5, 6: 5, 8: 8, 9: 8}),
        ([[0, 2, 0], [0, 0, 0], [0, 0, 7]], "matrix", {0: 0, 1: 0, 2: 2}),
    ],
)
def test_a_small_square_array_may_be_pairs_or_a_matrix(read, file, array, words, expected):
    assert read(file(saved(np.save, np.array(array)), "a.npy")) == expected
    [warning] = read.warnings
    assert words in warning


def test_matching_names_in_later_columns_draw_a_warning(read, file):
    rows = "".join(f"x{i},y{i},p{i},p{i + 1}\n" for i in range(20))
    read(file("run,batch,gene_a,gene_b\n" + rows, "e.csv"))
    assert any("'gene_a' and 'gene_b'" in warning for warning in read.warnings)


@pytest.mark.parametrize(
    "content",
    [saved(np.save, np.array([7, 8])), as_parquet([7, 8], names=["id"]), '{"id": 7}\n{"id": 8}\n'],
    ids=start_of,
)
def test_vertices_in_a_file_that_is_no_plain_table(read, file, content):
    found = read(file("1,2\n"), vertices=file(content, "vertices"))
    assert found == {1: 1, 2: 1, 7: 7, 8: 8}


def test_edges_that_only_look_alike_go_through_the_xml_parser(read, file):
    edges = [f'<edge source="{i}" target="{i + 1}"/>\n' for i in range(300)]
    hidden = "<desc>" + "".join(edges) + '</desc><edge source="0" target="9"/>'
    assert read(file(graphml(hidden))) == {0: 0, 9: 0}
    between = "".join(f'{edge}<node id="999"/>' for edge in edges)
    assert read(file(graphml(between))) == dict.fromkeys(range(301), 0) | {999: 999}


def test_a_sheet_whose_cells_have_no_address_is_measured_too(file):
    with need("xlsxwriter").Workbook(original := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, [1, 2])
        sheet.write_row(1_000_000, 0, [3, 4])
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(bare := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb'<c r="\w+"', b"<c", old.read(name)))
    with pytest.raises(lacc.BadFile, match="row 1,000,001 and column 2"):
        lacc.read(file(bare.getvalue(), "e.xlsx"))


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("graph [ ] graph [ ]", {}, "several graphs"),
        ("node [ id 1 ]", {"format": "gml"}, "no graph"),
        ("<graphml></graphml>", {}, "no <graph>"),
        ("*Vertices many\n", {"format": "pajek"}, "number of vertices"),
        ("1 2\n", {"format": "dimacs"}, "p TYPE"),
        ("1 2\n", {"format": "konect"}, "% sym"),
        ('{"source": 1, "target": 2}\n[1, 2]\n', {"format": "jsonl"}, "JSON object"),
        ('{"nodes": [{"id": 1}], "adjacency": [[], []]}', {}, "for each node"),
        (f"{BANNER} complex general\n2 2 1\n1 2 1 1\n", {"threshold": 1}, "complex"),
        (f"{BANNER} pattern general\n3 3 1\n1.5 2\n", {}, "vertex number"),
        (saved(np.save, np.arange(3)), {}, "shape (3,)"),
        (as_parquet([1], names=["id"]), {}, "2 columns of ids"),
        (as_parquet([1.5], [2], names=["src", "dst"]), {}, "not a whole number"),
        (as_parquet([[1]], [2], names=["src", "dst"]), {}, "ids must be"),
        (saved(lambda f: feather.write_feather(pa.table([[1], [2]], ["a", "a"]), f)), {}, "same"),
        ("a,a,b\n1,2,3\n", {"source": "a"}, "2 columns are named 'a'"),
    ],
    ids=start_of,
)
def test_what_is_refused(file, content, options, words):
    with pytest.raises(lacc.BadFile, match=re.escape(words)):
        lacc.stream(file(content), **options)


@pytest.mark.parametrize(
    "content",
    [saved(sp.save_npz, sp.eye_array(4, k=1)), graphml('<node id="7"/>'), '{"nodes": [7]}'],
    ids=["npz", "graphml", "json"],
)
def test_a_graph_is_no_list_of_vertices(file, content):
    with pytest.raises(lacc.BadFile, match="must be a list of ids"):
        lacc.read(file("0,1\n2,3\n"), vertices=file(content, "vertices"))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems take only Unicode names")
@pytest.mark.parametrize("write", [parquet.write_table, feather.write_feather])
def test_a_name_that_is_not_utf8(file, write):
    content = saved(lambda buffer: write(pa.table({"src": [1], "dst": [2]}), buffer))
    assert lacc.read(file(content, os.fsdecode(b"x\xff"))).ids.tolist() == [1, 2]
