import io

import pyarrow as pa
import pytest
from pyarrow import csv

from lacc.ids import TEXT
from lacc.io.writers.tables import write_delimited, write_table
from lacc.runtime.threads import by_default


@pytest.mark.parametrize("odd", ["a,b", 'a"b', "a\nb"])
@pytest.mark.parametrize("rows_before", [0, 2**16 - 1, 2**16, 200_000])
def test_an_id_that_needs_quotes_is_found_in_any_row(odd, rows_before):
    ids = pa.array([*["x"] * rows_before, odd], TEXT)
    write_delimited(pa.table({"id": ids, "component": ids}), file := io.BytesIO())
    file.seek(0)
    back = csv.read_csv(file, parse_options=csv.ParseOptions(newlines_in_values=True))
    assert back["id"].to_pylist() == ids.to_pylist()


@pytest.mark.parametrize("threads", [1, 8])
@pytest.mark.parametrize("name", ["out.csv", "out.csv.gz"])
def test_parts_that_threads_write_are_in_order(tmp_path, threads, name):
    ids = pa.array(range(300_000))
    with by_default(threads):
        write_table(
            table := pa.table({"id": ids, "component": ids}), tmp_path / name, write_delimited
        )
    assert csv.read_csv(tmp_path / name) == table
