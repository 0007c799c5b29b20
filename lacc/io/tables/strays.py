"""Rows, anywhere in a file, that do not fit the layout of its first ones."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np
import pyarrow.compute as pc

from ...errors import shown
from ...ids.buffers import filled, flags, strings_of
from ...ids.markers import repeated_markers
from ..base import ALIGNED, Options, Place
from ..text.fields import SPACES, Columns
from ..text.numbers import GROUPED_INTEGER, NUMBER, matches
from .layout import Layout
from .misfits import missing_flags

_WHOLE = r"-?\d+(?:\.0*)?"


def check_widths(place: Place, options: Options, layout: Layout, rows: Columns) -> None:
    """Refuse a row that lacks an id, or has more fields than the header."""
    ends = layout.roles.ids
    if options.missing is None:
        if len(ends) == 2 and not (paired := rows.widths > 1).all():
            cause = f"the row has one field, {{}}, and an edge needs two: {_for_one_field(layout)}"
            rows.require(place, paired, cause, 0)
        for i in ends:
            if not (given := filled(rows.fields[i])).all():
                cause = (
                    f"the id in column {i} is empty: pass {_missing_flags(layout)} if that means "
                    "no partner, or --skip-footer for a last row of totals"
                )
                rows.require(place, given, cause)
    if options.delimiter == ALIGNED:
        width = max(len(layout.names or []), *(len(row.fields) for row in layout.rows))
        cause = (
            f"the row has fewer than {width} fields, so a cell is blank or two are only one space "
            "apart: save the file with commas or tabs"
        )
        rows.require(place, (rows.widths >= width) | (rows.widths == 1), cause)
    if layout.names and layout.delimiter != SPACES:
        width = max(len(layout.names), layout.room, min(len(row.fields) for row in layout.rows))
        cause = (
            f"the row has more fields than the header's {width}: is a delimiter unquoted? For a "
            "list of neighbours, pass --format adjlist"
        )
        rows.require(place, rows.widths <= width, cause)


def _for_one_field(layout: Layout) -> str:
    """Return the advice that fits: the lone field may be a whole line, a count, or a vertex."""
    lone = [row for row in layout.rows if len(row.fields) == 1]
    if lone and not layout.names and lone == layout.rows[: len(lone)]:
        if len(lone) == len(layout.rows) > 1:
            return "name the --delimiter, or see --format and --vertices"
        if len(lone) <= 2 and all(row.fields[0].isdecimal() for row in lone):
            return f"if it is a count, pass --skip-lines {lone[-1].line}; if a vertex, --missing ''"
    return (
        f"pass {_missing_flags(layout)} if it is a vertex with no partner, or see --delimiter, "
        "--format and --skip-footer"
    )


def _missing_flags(layout: Layout) -> str:
    cells = [cell for i in layout.roles.ids for cell in layout.columns[i].cells]
    return missing_flags(repeated_markers(strings_of(cells)))


def doubt_ragged(
    place: Place, options: Options, layout: Layout, rows: Columns, split: Callable[[int], Columns]
) -> None:
    """Warn of rows of several lengths whose last fields could be ids: neighbours, or the rest of
    a name that has a space."""
    if options.format or options.names_columns or not rows.lines.size:
        return
    if layout.names:
        least = 0 if layout.delimiter == SPACES else min(len(row.fields) for row in layout.rows)
        usual = max(len(layout.names), least)
        odd = rows.widths > usual
    else:
        widths = Counter(len(row.fields) for row in layout.rows[:100] if len(row.fields) > 1)
        usual = max(widths, key=widths.__getitem__, default=2)
        odd = (rows.widths != usual) & (rows.widths > 1)
    if not odd.any():
        return
    row, ends = int(odd.argmax()), [layout.columns[i] for i in layout.roles.ids]
    extra = min(usual, max(int(rows.widths[odd].min()), 2))
    extra = 2 if not layout.names and np.unique(rows.widths[odd]).size > 3 else extra
    beyond = split(extra + 1)
    cells = beyond.fields[extra].filter(beyond.widths > extra)[:1000]
    if not len(cells) and extra < len(layout.columns):
        cells = strings_of(layout.columns[extra].present)
    if not len(cells := cells.filter(filled(cells))):
        return
    if all(column.kind == "integer" for column in ends):
        like_ids = 2 * matches(cells, r"\d+").sum() >= len(cells) and max(layout.roles.ids) == 1
    else:
        spaced = layout.delimiter == SPACES and not matches(cells, "(?s)[#%].*").all()
        ids = strings_of(ends[0].values | ends[1].values)
        like_ids = extra == 2 and not matches(cells, NUMBER).all()
        like_ids = like_ids or (spaced and not matches(beyond.fields[2], NUMBER + "|").all())
        alike = all(column.kind == ends[0].kind for column in layout.columns[:extra])
        like_ids = like_ids or (alike and flags(pc.is_in(cells, ids)).any())
    if like_ids:
        line = int(rows.lines[row])
        text = (
            f"line {line} has {rows.widths[row]} fields, not {usual}, and only two of each row "
            "were taken as ids: choose --format adjlist, sif or edgelist, or see --delimiter"
        )
        place.warn("--format", text, line)


def doubt_stray_text(place: Place, layout: Layout, rows: Columns) -> None:
    """A word among integers is seldom an id. More often it is a total, a unit or a header."""
    if "--format" in place.warnings:
        return
    ends = layout.roles.ids
    cells = [cell for i in ends for cell in layout.columns[i].cells[:20]]
    if 2 * sum(bool(re.fullmatch(f"{_WHOLE}|{GROUPED_INTEGER}", cell)) for cell in cells) <= len(
        cells
    ):
        return
    whole = np.array([matches(rows.fields[i], _WHOLE) for i in ends])
    strays = np.flatnonzero(~whole.all(axis=0))
    if not strays.size:
        return
    found = [
        (int(rows.lines[row]), rows.fields[i][int(row)].as_py())
        for row in strays[:100]
        for side, i in enumerate(ends)
        if not whole[side, row]
    ]
    words = [
        (line, cell) for line, cell in found if not re.fullmatch(r"(?a)[\w.-]*\d[\w.-]*", cell)
    ]
    if grouped := [(line, cell) for line, cell in found if re.fullmatch(GROUPED_INTEGER, cell)]:
        line, cell = grouped[0]
        text = (
            f"all ids are text, exactly as written, since line {line} has {shown(cell)}: save them "
            "without thousands separators, or pass --text-ids"
        )
        place.warn("--text-ids", text, line)
    elif words and len({cell for _, cell in found}) <= 4:
        line, cell = words[0]
        text = (
            f"all ids are text, since line {line} has {shown(cell)} among integers. If that is no "
            f"id, pass --missing {shown(cell)} or see --skip-lines and --skip-footer; if it "
            "is, --text-ids"
        )
        place.warn("--missing", text, line)
    elif not any(note.startswith("all ids are text") for note in list(place.notes)):
        place.note(f"all ids are text, since line {found[0][0]} has {shown(found[0][1])}")
