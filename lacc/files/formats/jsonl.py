"""JSON Lines: an object a line, whose keys are the columns."""

from contextlib import suppress
from itertools import chain, islice
from typing import Any

import pyarrow as pa

from lacc.errors import shown
from lacc.graphs.checks.names import MOST_COLUMNS, plain
from lacc.graphs.checks.profile import SAMPLE_ROWS
from lacc.graphs.findings import Finding
from lacc.graphs.inputs.columns import EXACT_FLOATS
from lacc.runtime.threads import map_ahead

from ..batches import Batch, Events
from ..errors import DEEPEST, BadFile
from ..guess.roles import asked_names
from ..options import Options
from ..text.blocks import Block, count_lines
from ..text.files import NOT_BLANK, TextFile
from .columnar import edges_of_table, wanted_columns
from .json_text import check_depth, objects


def read_jsonl(text: TextFile, options: Options, count: int = 2) -> Events:
    """Choose `count` keys of ids from the first objects, and then yield the edges or vertices."""
    text.first(NOT_BLANK)
    first = [found for _, found in islice(objects(text.sample.block), SAMPLE_ROWS)]
    if not first:
        return
    keys, asked = dict.fromkeys(chain.from_iterable(first)), asked_names(options)
    keys = {key: None for i, key in enumerate(keys) if i < MOST_COLUMNS or plain(key) in asked}
    sample = pa.table({key: _sampled([each.get(key) for each in first]) for key in keys})
    names, about_columns = wanted_columns(sample, options, count)
    yield from about_columns
    # Left to itself, Arrow would take ids such as 2020-01-01 for dates.
    types = [sample[name].type for name in names[:count]] + [pa.float64()]
    schema = pa.schema(zip(names, types, strict=False))

    def parse(numbered: tuple[Block, int]) -> list[Batch]:
        block, row = numbered
        with suppress(pa.ArrowInvalid, BadFile):  # Python then reads it, or names the fault
            return edges_of_table(_by_arrow(block, schema), names, options, count, row)
        return edges_of_table(_by_python(block, schema), names, options, count, row)

    blocks = ((block, block.line - 1) for block in text.after(0) if not block.data.isspace())
    yield from chain.from_iterable(map_ahead(parse, blocks, options.threads))


def _by_arrow(block: Block, schema: Any) -> Any:
    from pyarrow import json

    if block.data.count(b"[") + block.data.count(b"{") > count_lines(block.data) + DEEPEST - 1:
        check_depth(block)
    reading = json.ReadOptions(use_threads=False, block_size=len(block.data) + 1)
    parsing = json.ParseOptions(schema, unexpected_field_behavior="ignore")
    table = json.read_json(pa.BufferReader(block.data), reading, parsing)
    table.validate(full=True)
    return table


def _by_python(block: Block, schema: Any) -> Any:
    """Take what does not fit the first rows' types, such as 7.0 or 2**64 - 1 among integers."""
    rows = list(objects(block))
    columns = {}
    for position, field in enumerate(schema):
        is_text = field.type == pa.string()
        for line, found in rows:
            _check_kind(field.name, found.get(field.name), is_text, line)
        values = [found.get(field.name) for _, found in rows]
        is_id = position < 2
        columns[field.name] = pa.array(values, pa.string()) if is_text else _numbers(values, is_id)
    return pa.table(columns)


def _check_kind(key: str, value: object, is_text: bool, line: int) -> None:
    if isinstance(value, list | dict):
        cause = f"the key {shown(key)} holds lists or objects"
        raise BadFile(Finding("unfit_column", cause=cause), line)
    if value is not None and type(value) not in ((str,) if is_text else (int, float)):
        kind = "text" if is_text else "numbers"
        raise BadFile(f"the key {shown(key)} changed from {kind} to {shown(value)}", line)


def _numbers(values: list[Any], is_id: bool) -> Any:
    """Return numbers as exactly as one type holds them all."""
    if is_id:
        whole = [
            int(x) if isinstance(x, float) and abs(x) < EXACT_FLOATS and x.is_integer() else x
            for x in values
        ]
        for kind in (pa.int64(), pa.uint64()) if float not in map(type, whole) else ():
            with suppress(OverflowError, pa.ArrowInvalid):
                return pa.array(whole, kind)
    try:
        return pa.array([None if x is None else float(x) for x in values], pa.float64())
    except OverflowError:
        raise BadFile("it has a number that is too large for a float") from None


def _sampled(values: list[Any]) -> Any:
    """Return a key's first values: as numbers if the first one is, and otherwise as text."""
    given = [value for value in values if value is not None]
    if given and type(given[0]) in (int, float):
        numbers = [value if type(value) in (int, float) else None for value in values]
        with suppress(BadFile):
            return _numbers(numbers, is_id=float not in map(type, numbers))
    return pa.array([None if value is None else str(value) for value in values], pa.string())
