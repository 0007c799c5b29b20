"""The flags of a job that runs every day."""

import json
import uuid
from pathlib import Path

import pytest
from pyarrow import parquet

import lacc

from .test_commands import folder, run

__all__ = ["folder"]

pytestmark = pytest.mark.usefixtures("both_paths")

PEOPLE = "key,email,phone\n7,a@x,1\n8,a@x,99\n9,b@x,99\n10,c@x,99\n11,d@x,1\n"


def lines(name):
    return Path(name).read_text().splitlines()


@pytest.mark.parametrize("name", ["groups.csv", "groups.tsv", "groups.csv.gz", "groups.parquet"])
def test_the_previous_table_is_replaced(name):
    run(f"cc -o {name}", stdin="src,dst\n2,3\n5,6\n6,7\n")
    today = "src,dst\n1,2\n2,3\n3,5\n5,6\n"
    run(f"cc --previous {name} -o {name} --changes changes.csv", stdin=today)
    assert lines("changes.csv") == [
        "previous,component,shared,merged,split",
        "2,2,2,true,false",
        "5,2,2,true,false",
        "5,,1,false,false",
        ",2,1,true,false",
    ]
    again = run(f"cc --previous {name} -o -", stdin=today).stdout
    assert again.split() == ["id,component", "1,2", "2,2", "3,2", "5,2", "6,2"]


@pytest.mark.parametrize("ids", [("007", "008", "009"), ("NA", "nan", "null"), ("1", "2", "x")])
def test_ids_come_back_from_csv_as_they_were(ids):
    a, b, c = ids
    flags = "--missing - --header --text-ids"
    run(f"cc {flags} -o groups.csv", stdin=f"src,dst\n{b},{c}\n")
    run(f"cc {flags} --previous groups.csv -o groups.csv", stdin=f"src,dst\n{a},{b}\n{b},{c}\n")
    assert lines("groups.csv")[1:] == [f"{x},{b}" for x in ids]


def test_a_text_id_comes_among_integers_and_goes():
    run("cc -o groups.csv", stdin="src,dst\n2,3\n")
    for today in ("src,dst\n1,2\n2,x\n", "src,dst\n1,2\n"):
        run("cc --previous groups.csv -o groups.csv", stdin=today)
        assert {line.split(",")[1] for line in lines("groups.csv")[1:]} == {"2"}


def test_a_failed_run_leaves_the_table_whole(monkeypatch):
    run("cc pairs.csv -o groups.parquet")
    before, command = (
        Path("groups.parquet").read_bytes(),
        "--previous groups.parquet -o groups.parquet",
    )
    run(f"cc {command}", stdin="src,dst\n1,2\n3\n", status=2)

    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(parquet.ParquetWriter, "write_table", full)
    assert "No space" in run(f"cc pairs.csv {command}", status=2).stderr
    assert Path("groups.parquet").read_bytes() == before
    assert sorted(x.name for x in Path().iterdir()) == ["groups.parquet", "pairs.csv"]


@pytest.mark.parametrize("name", ["grouped.csv", "grouped.parquet"])
def test_records_keep_their_names(name):
    command = f"cc --keys email --id key -o {name}"
    run(command, stdin="key,email\n7,a@x\n8,a@x\n9,b@x\n")
    today = "key,email\n9,b@x\n8,a@x\n3,a@x\n"
    run(f"{command} --previous {name}", stdin=today)
    found = run(f"cc --keys email --id key --previous {name} --min-size 2 -o -", stdin=today)
    assert found.stdout.split() == ["key,email,component", "8,a@x,7", "3,a@x,7"]


def test_rows_with_one_id_are_one_record():
    found = run("cc --keys email --id key -o -", stdin="key,email\nb,1@x\nb,2@x\na,2@x\nc,3@x\n")
    assert [line[-1] for line in found.stdout.split()[1:]] == [*"aaac"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--changes c.csv", "--changes needs --previous"),
        ("--previous old.csv --keys src", "needs --id"),
        ("--id src", "add --keys"),
        ("--max-shared 3", "add --keys"),
        ("--previous old.csv --changes old.csv", "also an input"),
        ("--previous old.csv --changes c.csv -o c.csv", "both name"),
        ("--previous none.csv", "a first run has no previous table"),
        ("--previous pairs.csv", "needs the columns 'id' and 'component'"),
        ("--previous old.csv --dask 2", "does not go with --dask"),
        ("-o s3://bucket/groups.csv", "not a URL"),
    ],
)
def test_flags_that_are_refused(flags, message):
    Path("old.csv").write_text("id,component\n1,1\n")
    assert message in run(f"cc pairs.csv {flags}", status=2).stderr


def test_a_value_that_too_many_share():
    result = run("cc --keys email --keys phone --max-shared 2 --json", stdin=PEOPLE)
    summary = json.loads(result.stdout)
    assert (summary["components"], summary["largest"], summary["left_out_values"]) == (3, 3, 1)
    assert "left out 1 value" in result.stderr and "'99' in 'phone', with 3 rows" in result.stderr


def test_why_shows_the_values():
    command = "why - 11 9 --keys email --keys phone --id key --values"
    assert run(command, stdin=PEOPLE).stdout.split() == [
        "source,target,key,value",
        "11,7,phone,1",
        "7,8,email,a@x",
        "8,9,phone,99",
    ]
    assert "no chain" in run(f"{command} --max-shared 2", stdin=PEOPLE, status=1).stderr


def test_why_among_many_rows():
    rows = "".join(f"e{i // 2},p{(i + 1) // 2}\n" for i in range(60_000))
    found = run("why - 5 9 --keys email --keys phone --values", stdin=f"email,phone\n{rows}")
    assert [line.split(",")[-1] for line in found.stdout.split()[1:]] == ["p3", "e3", "p4", "e4"]


@pytest.mark.parametrize("flag", ["--min-size 2", "--largest"])
def test_ids_that_are_not_written_are_not_new(flag):
    command, today = f"cc {flag} -o groups.csv", "src,dst\n1,2\n5,5\n"
    run(command, stdin=today)
    command += " --previous groups.csv --changes changes.csv"
    run(command, stdin=today)
    assert lines("changes.csv")[1:] == []
    run(command, stdin=today + "2,3\n")
    assert lines("changes.csv")[1:] == ["1,1,2,false,false", ",1,1,false,false"]


def test_a_table_of_records_is_not_misread_as_one_of_ids():
    found = lacc.components(lacc.Graph.from_edges([10], [20]))
    run("cc --keys email --id key -o old.csv", stdin="id,key,email\n1,10,a@x\n2,20,a@x\n")
    with pytest.warns(lacc.GuessWarning, match="none of these ids"):
        found.changes("old.csv")
    assert "none of these ids" in run("cc --previous old.csv", stdin="src,dst\n10,20\n").stderr
    run("cc --keys email --id id -o old.csv", stdin="id,email,component\n10,a@x,hr\n20,a@x,hr\n")
    with pytest.raises(ValueError, match="both 'component' and 'component_2'"):
        found.table(previous="old.csv")


def test_an_input_with_a_column_component_2_does_not_hide_the_one_that_lacc_wrote():
    command, header = "cc --keys email --id id -o groups.csv", "id,email,component_2\n"
    run(command, stdin=header + "20,a@x,hr\n30,a@x,it\n")
    run(command + " --previous groups.csv", stdin=header + "10,a@x,hr\n20,a@x,hr\n")
    assert lines("groups.csv")[1:] == ["10,a@x,hr,20", "20,a@x,hr,20"]


@pytest.mark.parametrize("kind", [lambda k: bytes([k]), lambda k: uuid.UUID(int=k)])
def test_ids_that_csv_holds_as_text_are_read_back_in_their_own_kind(kind):
    a, b, c = map(kind, (1, 2, 3))
    parquet.write_table(lacc.Graph.from_edges([b], [c]).edges(), "monday.parquet")
    run("cc monday.parquet -o groups.csv")
    tuesday = lacc.components(lacc.Graph.from_edges([a, b], [b, c]))
    assert tuesday.table(previous="groups.csv")["component"].to_pylist() == [b, b, b]
    spelled = [x.hex() if isinstance(x, bytes) else str(x) for x in (b, c)]
    assert run("why monday.parquet", *spelled).stdout.splitlines()[1] == ",".join(spelled)
