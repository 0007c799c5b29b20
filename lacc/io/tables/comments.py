"""Telling comments from rows whose first id begins with # or %, as a hashtag does."""

import re

import numpy as np

from ...errors import shown
from ...ids.buffers import taken
from ...ids.markers import SHEET_ERRORS
from ...inputs.names import names_the_ends
from ..base import COMMENTS, Place
from ..text.fields import SPACES, Columns, Marks, split_rows
from ..text.lines import Text
from ..text.numbers import matches


def comment_marks(text: Text) -> Marks:
    """A mark that also begins second ids starts a comment only before a space or a like mark."""
    if text.options.comments != COMMENTS:
        return text.options.comments
    marks: list[str] = []
    for mark in COMMENTS:
        row = re.compile(rf'\s*{mark}?\w[^\s,;|]*(?:\s*[,;|]\s*|\s+)"?{mark}\w')
        lines = [line[:1000] for _, line in text.head if mark in line]
        tagged = sum(bool(row.match(line)) for line in lines)
        begun = sum(bool(re.match(rf"\s*{mark}\w", line)) for line in lines)
        named = text.options.missing and any(x.startswith(mark) for x in text.options.missing.texts)
        errors = any(line.startswith(SHEET_ERRORS) for line in lines if line[0] == mark)
        rows = sum(bool(re.match(rf"{mark}\w[^,;\t]*[,;\t]\S", line)) for line in lines)
        headed = not text.head[0][1].startswith(mark) if lines else False
        if (
            named
            or errors
            or (headed and 1 < rows >= len(text.head) / 2)
            or (begun and tagged and not _is_legend(lines, row))
        ):
            text.place.note(
                f"took the lines that begin with {mark} and a letter as rows (see --comments)"
            )
            marks += [mark + after for after in (" ", "\t", "\n", mark)]
        else:
            marks.append(mark)
    return marks


def _is_legend(lines: list[str], row: re.Pattern[str]) -> bool:
    """Whether the only such line is one like ``#source #target``."""
    tagged = [line for line in lines if row.match(line)]
    return len(tagged) == 1 and names_the_ends(tagged[0].replace(",", " ").split())


def content_pattern(marks: Marks) -> re.Pattern[str]:
    """Match a line that is neither blank nor a comment."""
    comment = "|".join(
        re.escape(mark[:-1]) + "$" if mark[1:] == "\n" else re.escape(mark) for mark in marks
    )
    return re.compile(rf"\s*+(?!{comment})\S" if marks else r"\s*\S")


def doubt_comments(
    place: Place, comments: Columns, delimiter: str, width: int, text_ids: bool = True
) -> None:
    """Warn of a comment that has the very form of a row. Among integers, few can."""
    start = r"[#%][^\s#%!]" if text_ids else "|".join(map(re.escape, SHEET_ERRORS))
    tight = np.flatnonzero(matches(comments.fields[0], rf"(?s)\s*(?:{start}).*"))[:100]
    lines = [line.strip() for line in taken(comments.fields[0], tight).to_pylist()]
    for i, line, fields in zip(tight, lines, split_rows(lines, delimiter), strict=True):
        prose = delimiter == SPACES and fields[0].endswith(":")
        if len(fields) == width and not prose:
            number = int(comments.lines[i])
            text = (
                f"skipped line {number}, {shown(line)}, as a comment. If it is a row, pass "
                f"--comments ''; if not, --comments {line[0]!r}"
            )
            place.warn("--comments", text, number)
            return
