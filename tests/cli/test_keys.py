import datetime
import json
from pathlib import Path

import pyarrow as pa
import pytest
from pyarrow import feather, parquet

from ..support import need
from .test_commands import folder, run  # noqa: F401

pytestmark = pytest.mark.usefixtures("both_paths")

ROWS = [
    "no,email,name,born,remark",
    '007,a@x,Ann,1990,"two\r\nlines, ""quoted"""',
    "1.50,,Bo,1985, padded ",
    "#3, a@x ,Zoë,,NA",
    "4,,Bo,1985,",
    "5,,Zoë,,=1+1",
]
KEYS = "--keys email --keys name+born"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("top", ["", "People of May\r\n"])
def test_the_rows_come_back_as_written(encoding, top):
    Path("in.csv").write_bytes((top + "\r\n".join(ROWS)).encode(encoding))
    done = run(f"cc in.csv {KEYS} -o out.csv --json")
    written = "".join(
        f"{row},{c}\n" for row, c in zip(ROWS, ["component", 0, 1, 0, 1, 4], strict=True)
    )
    assert Path("out.csv").read_bytes().decode() == written
    assert [json.loads(done.stdout)[key] for key in ("vertices", "components", "warnings")] == [
        5,
        3,
        [],
    ]
    assert "'=1+1' as a formula" in done.stderr


def test_parquet_keeps_its_types():
    day = datetime.date(2000, 1, 1)
    table = pa.table(
        {"tags": [[1], [2], [1, 3]], "day": [day, None, day], "n": pa.array([1, 2, 3], pa.int8())}
    )
    parquet.write_table(table, "in.parquet")
    run("cc in.parquet --keys tags -o out.parquet")
    assert parquet.read_table("out.parquet").equals(
        parquet.read_table("in.parquet").append_column("component", [[0, 1, 0]])
    )
    assert run("cc in.parquet --keys day -o - --largest").stdout.splitlines()[1:] == [
        "[1],2000-01-01,1,0",
        '"[1, 3]",2000-01-01,3,0',
    ]


@pytest.mark.parametrize(
    ("given", "flags", "written"),
    [
        ("k,component\na,x\na,y\n", "--keys k", "k,component,component_2\na,x,0\na,y,0\n"),
        (
            "k;=v\n@a;-5\nb;+x\n",
            "--keys k --spreadsheet-safe",
            "k,'=v,component\n'@a,-5,0\nb,'+x,1\n",
        ),
        ("k,v\na\nb,1\na,2\n", "--keys K --min-size 2", "k,v,component\na,,0\na,2,0\n"),
        ("a+b\nx y\nx y\n", "--keys a+b", "a+b,component\nx y,0\nx y,0\n"),
        ("1,a\n2,a\n", "--keys 1 --no-header --backend graphblas", "1,a,0\n2,a,0\n"),
        ("k\nNA\nNA\n", "--keys k --missing NA --strict", "k,component\nNA,0\nNA,1\n"),
        ("k\nNA\nNA\n", "--keys k --missing= --strict", "k,component\nNA,0\nNA,0\n"),
        ('{"k": "a"}\n{"k": "a", "v": 1}\n', "--keys k", "k,v,component\na,,0\na,1,0\n"),
        (
            'k\tv\n"Big" Sur\t1\nBig Sur\t2\n',
            "--keys k",
            'k,v,component\n"""Big"" Sur",1,0\nBig Sur,2,1\n',
        ),
        ("k,v\na,1\n,\n  \na,2\n", "--keys k", "k,v,component\na,1,0\na,2,0\n"),
        ("```csv\nk,v\na,1\n```\n", "--keys k", "k,v,component\na,1,0\n"),
        ("k,v\n,x\na,y\n", "--keys k --strict", "k,v,component\n,x,0\na,y,1\n"),
        ("k,v\n", "--keys k", "k,v,component\n"),
        ("k\r\na\r\nTotal\r\n\r\n", "--keys k --skip-footer 1", "k,component\na,0\n"),
    ],
)
def test_small_tables(given, flags, written):
    assert run(f"cc -o - {flags}", stdin=given).stdout == written


@pytest.mark.parametrize(
    ("given", "flags", "cause"),
    [
        ("k,v\na,1\n", "--keys x", "no column 'x': its columns are 'k', 'v'"),
        ("k,v\na,1\nb,2,3\n", "--keys k", "line 3: the row has more fields"),
        ('k,v\na,"1\nb,2\n', "--keys k", "not valid CSV"),
        ("k\nunknown\nunknown\n", "--keys k --strict", "--missing 'unknown'"),
        ("k,v\na,1\nb,2\nTotal,3\n", "--keys k --strict", "--skip-footer 1"),
        ("k,v\n-,km\na,1\nb,2\n", "--keys k --strict", "describe the columns"),
        ("k\na\n", "--keys k --threshold 1", "--threshold is for a list of edges"),
        ("k\na\n", "pairs.csv - --keys src", "its columns are not those of pairs.csv"),
    ],
)
def test_refusals(given, flags, cause):
    assert cause in run(f"cc {flags}", stdin=given, status=2).stderr


def test_aligned_columns_are_refused():
    refused = run("cc --keys k --delimiter", "  ", stdin="k\na\n", status=2)
    assert "--delimiter of one character" in refused.stderr


@pytest.mark.parametrize("name", ["people.arrow", "people.xlsx"])
def test_records_in_arrows_format_and_in_a_workbook(name):
    emails = ["a@x", "b@x", "a@x"]
    feather.write_feather(pa.table({"email": emails}), "people.arrow")
    with need("xlsxwriter").Workbook("people.xlsx") as book:
        book.add_worksheet().write_column(0, 0, ["email", *emails])
    assert run(f"cc {name} --keys email -o -").stdout == "email,component\na@x,0\nb@x,1\na@x,0\n"
