"""From columns of text to weights, ids and vertex numbers.

A weight may have a decimal point or a decimal comma, and digits in groups of three.
"""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lacc.graphs.checks.cells import FIRST_GROUP, GROUP_GAPS, GROUPED, NUMBER
from lacc.graphs.findings import Finding
from lacc.graphs.ids import Ids, to_text
from lacc.graphs.ids.buffers import (
    TRIED_FIRST,
    arrow_of,
    flags,
    numbers_of,
    parsed_as,
    plain_integers,
)
from lacc.graphs.inputs.columns import EXACT_FLOATS
from lacc.runtime.arrays import NumpyArray

from .fields import Columns

_OTHER_MARK = {".": ",", ",": "."}

INTEGER = r"0|-?[1-9]\d*"
FLOAT = r"-?(?:0|[1-9]\d*)(?:\.\d*(?:[eE][-+]?\d+)?|[eE][-+]\d+)"

ROUNDED_DIGITS = 6
"""The digits that spreadsheets and %g round to, as in 1.23457E+11. R writes 100000 as 1e+05."""

_MOST_DIGITS = 20


def matches(strings: Any, pattern: str) -> NumpyArray:
    """Return which strings match a regular expression, whole."""
    return flags(pc.match_substring_regex(strings, f"^(?:{pattern})$"))


def decimal_mark(strings: Any) -> str | None:
    """Return the decimal mark, if some number shows it. 1,500 does not."""
    unclear = matches(strings, rf"{FIRST_GROUP}[.,]\d{{3}}")
    for mark in ",.":
        other = _OTHER_MARK[mark]
        with_mark = rf"[-+]?[\d{other}{GROUP_GAPS}]*\{mark}\d*(?:[eE][-+]?\d+)?"
        millions = rf"{FIRST_GROUP}(?:\{other}\d{{3}}){{2,}}"
        if (matches(strings, f"{with_mark}|{millions}") & ~unclear).any():
            return mark
    return None


def unclear_decimal_mark(strings: Any) -> Finding | None:
    """Warn of a number such as 1,500, where no other shows which mark is the decimal one."""
    # A program that prints 1.500 for one and a half would print 900.000 too.
    is_padded = matches(strings, r".*\.\d\d0").any() and matches(strings, r"[-+]?\d\d\d?").any()
    for mark in ",." if is_padded else ",":
        if (unclear := matches(strings, rf"{FIRST_GROUP}\{mark}\d{{3}}")).any():
            cell = strings[int(unclear.argmax())].as_py()
            return Finding("unclear_decimal_mark", mark=mark, cell=cell, other=_OTHER_MARK[mark])
    return None


def parse_numbers(
    columns: Columns, i: int, decimal: str | None = None, findings: list[Finding] | None = None
) -> NumpyArray:
    """Return field i as floats, or refuse the first row that holds no number.

    Without `decimal`, the numbers show their own mark. If they leave a doubt, it is added to
    `findings`.
    """
    field = columns.fields[i]
    if decimal != "," and (numbers := parsed_as(field, np.float64)) is not None:
        return numbers
    mark = decimal or decimal_mark(field)
    if mark is None and findings is not None:
        findings += filter(None, [unclear_decimal_mark(field)])
    grouped = matches(field, GROUPED[mark] if mark else rf"{FIRST_GROUP}(?:[{GROUP_GAPS}]\d{{3}})+")
    if grouped.any():
        bare = pc.replace_substring_regex(field, f"[{_OTHER_MARK[mark or ',']}{GROUP_GAPS}]", "")
        field = pc.if_else(arrow_of(grouped), bare, field)
    cause = "{cell} has a percent sign: save it as a plain number, on the threshold's scale"
    columns.require(~matches(field, ".*%"), cause, i)
    columns.require(matches(field, NUMBER), Finding("no_number"), i)
    if decimal == ".":
        columns.require(~matches(field, ".*,.*"), Finding("comma_in_weight"), i)
    return numbers_of(pc.replace_substring(field, ",", ".").cast(pa.float64()))


def as_ids(columns: list[Any], as_text: bool) -> list[Ids]:
    """Return some columns of names as integers, if they all are, and otherwise as they are."""
    if as_text:
        return columns
    numbers = [plain_integers(column) for column in columns]
    return columns if any(column is None for column in numbers) else numbers


def parse_ids(columns: Columns, which: list[int], as_text: bool) -> tuple[list[Ids], bool]:
    """Return some fields as ids, and whether any was an integer written as a float.

    If one id is not an integer, all are text, exactly as written.
    """
    fields = [columns.fields[i] for i in which]
    if as_text:
        return fields, False
    ids = [plain_integers(field) for field in fields]
    if all(column is not None for column in ids):
        return ids, False
    numeric = f"{INTEGER}|{FLOAT}"
    if not all(
        matches(f[:TRIED_FIRST], numeric).all() and matches(f, numeric).all() for f in fields
    ):
        return fields, False
    floats = [~matches(field, INTEGER) for field in fields]
    values = [f.filter(m).cast("float64").to_numpy() for f, m in zip(fields, floats, strict=True)]
    if any((x != np.floor(x)).any() for x in values):
        return fields, False
    ids = [_respell(columns, *parts) for parts in zip(which, floats, values, strict=True)]
    return (fields, False) if any(column is None for column in ids) else (ids, True)


def _respell(columns: Columns, i: int, floats: NumpyArray, values: NumpyArray) -> NumpyArray | None:
    """Return field i as integers, though some are written as floats. Refuse a rounded one."""
    written = columns.where(floats)
    mantissa = pc.replace_substring_regex(written.fields[i], r"[eE].*|[-.]", "")
    digits = np.minimum(pc.binary_length(mantissa).to_numpy(), _MOST_DIGITS)
    rounded = (digits >= ROUNDED_DIGITS) & (np.abs(values) >= 10.0**digits)
    written.require((np.abs(values) < EXACT_FLOATS) & ~rounded, Finding("inexact_id"), i)
    integers = to_text(values.astype(np.int64))
    return plain_integers(pc.replace_with_mask(columns.fields[i], floats, integers))


def parse_positions(columns: Columns, i: int, most: int) -> NumpyArray:
    """Return a field of a format whose vertices are the numbers from 1 to `most`."""
    field = columns.fields[i]
    numbers = plain_integers(field)
    if numbers is None:
        whole = matches(field, r"[-+]?\d{1,18}(?:\.0*)?") | matches(field, FLOAT)
        columns.require(whole, "expected a vertex number, got {cell}", i)
        numbers = parse_numbers(columns, i)
        columns.require(numbers == np.floor(numbers), "expected a vertex number, got {cell}", i)
    columns.require(numbers >= 1, "vertex {cell} is out of range: this format counts from 1", i)
    columns.require(numbers <= most, f"vertex {{cell}} is above the {most:,} declared", i)
    return numbers.astype(np.int64, copy=False)
