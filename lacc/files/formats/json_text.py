"""Loading JSON, within the limits that all of lacc's JSON formats share."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow.compute as pc

from lacc.graphs.ids.buffers import bytes_of, offsets_of, strings_between

from ..errors import DEEPEST, BadFile, too_deep
from ..text.blocks import Block, count_lines

_HALF_A_PAIR = re.compile(r"[\ud800-\udfff]")
_DEPTH_STEPS = np.array([(byte in b"[{") - (byte in b"]}") for byte in range(256)], np.int8)


def check_depth(block: Block) -> None:
    """Refuse lists and objects that are nested too deeply. No string may span blocks."""
    if not block.data:
        return
    whole = strings_between(block.data, np.array([0, len(block.data)]))
    bare = pc.replace_substring_regex(whole, r'"(?:[^"\\\n]|\\.)*"', "")
    raw = bytes_of(bare)[: offsets_of(bare)[-1]]
    at = np.flatnonzero(steps := _DEPTH_STEPS[raw])
    beyond = at[np.cumsum(steps[at], dtype=np.int32) > DEEPEST]
    if beyond.size:
        raise too_deep(block.line + count_lines(raw[: beyond[0]].tobytes()))


def loaded(text: str | bytes, line: int) -> Any:
    """Return the value of some JSON that begins in this line, and has passed `check_depth`."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise BadFile(f"it is not valid JSON ({error.msg})", line + error.lineno - 1) from None
    except (ValueError, RecursionError) as error:  # such as a number of thousands of digits
        raise BadFile(f"it is not valid JSON ({error})", line) from None


def objects(block: Block) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield the object in each line that is not blank, with the line's number."""
    check_depth(block)
    for line, text in enumerate(block.data.decode().split("\n"), block.line):
        if text.strip():
            if not isinstance(found := loaded(text, line), dict):
                raise BadFile("expected a JSON object", line)
            if "\\u" in text:
                check_text(json.dumps(found, ensure_ascii=False), line)
            yield line, found


def check_text(text: str, line: int | None = None) -> None:
    """Refuse what JSON can spell and Unicode has no character for."""
    if half := _HALF_A_PAIR.search(text):
        raise BadFile(f"the JSON has {half[0]!a}, which is only half of a character", line)
