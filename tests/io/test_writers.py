import io

import pyarrow as pa
import pytest
from pyarrow import csv

from lacc.ids import TEXT
from lacc.io.writers.tables import write_delimited


@pytest.mark.parametrize("odd", ["a,b", 'a"b', "a\nb"])
@pytest.mark.parametrize("rows_before", [0, 2**16 - 1, 2**16, 200_000])
def test_an_id_that_needs_quotes_is_found_in_any_row(odd, rows_before):
    ids = pa.array([*["x"] * rows_before, odd], TEXT)
    write_delimited(pa.table({"id": ids, "component": ids}), file := io.BytesIO())
    file.seek(0)
    back = csv.read_csv(file, parse_options=csv.ParseOptions(newlines_in_values=True))
    assert back["id"].to_pylist() == ids.to_pylist()
