"""The table of ids and components."""

from typing import Any

import numpy as np
import pyarrow as pa

from ..runtime import blocks
from ..runtime.arrays import Array
from ..runtime.machine import kernels_loaded
from ..runtime.threads import Workers, check_threads
from . import Ids, is_text
from .buffers import arrow_of, taken

MANY = 1 << 18


def id_table(ids: Ids, labels: Array) -> Any:
    """Return the Arrow table of each id and the id of its label."""
    try:
        column = arrow_of(ids)
    except (pa.ArrowException, OverflowError) as error:
        raise TypeError(f"no Arrow type holds these ids ({error}): use groups()") from None
    if pa.types.is_floating(column.type) and len({*map(type, ids)}) > 1:
        raise TypeError("no Arrow type holds both the integers and the floats: use groups()")
    if is_text(column) and len(column) >= MANY and kernels_loaded():
        from .sorting import text_taken

        return pa.table(
            {"id": column, "component": text_taken(column, labels, check_threads(None))}
        )
    if type(ids) is np.ndarray and ids.dtype.kind in "iu" and ids.size >= MANY:
        names = blocks.taken(ids, labels, Workers(check_threads(None)))
        return pa.table({"id": column, "component": arrow_of(names)})
    return pa.table({"id": column, "component": taken(column, labels)})
