"""What the labels of a caller's columns and rows say, beside their values."""

from typing import Any

import numpy as np

from ..adapters import arrays_of
from ..errors import doubt, shown
from ..runtime.arrays import Array
from ..storage.numbered import Doubt
from .names import named_ends, says_distance, says_two_kinds, twins


def _name(column: Any) -> str:
    name = getattr(column, "name", None)
    return name if isinstance(name, str) else ""


def weight_doubts(weights: Any) -> list[Doubt]:
    name = _name(weights)
    text = (
        f"{shown(name)} sounds like a distance, and a threshold keeps the largest weights: "
        "pass distances=True to keep the smallest, or distances=False"
    )
    return [Doubt("unsaid", text)] * says_distance(name)


def doubt_two_kinds(src: Any, dst: Any, left: Array, right: Array) -> None:
    """Warn if columns that are named after different things meet in some vertex."""
    names = _name(src), _name(dst)
    if says_two_kinds(*names) and np.isin(left, right, kind="table").any():
        doubt(
            f"{shown(names[0])} and {shown(names[1])} share one numbering: if they are different "
            "things, pass bipartite=True; if not, bipartite=False"
        )


def doubt_order(**columns: Any) -> None:
    """Warn if columns have the same labels for their rows, but in different orders."""
    labelled = {name: arrays_of(x).row_labels(x) for name, x in columns.items()}
    found = [(name, labels) for name, labels in labelled.items() if labels is not None]
    for name, labels in found[1:]:
        if _is_shuffle(labels, found[0][1]):
            doubt(
                f"{name} has the index of {found[0][0]} in another order, and their rows were "
                f"matched by position: reindex {name}, or pass its to_numpy()"
            )


def doubt_shuffled(name: str, table: Any) -> None:
    """Warn if row k stands for vertex k, and its label says otherwise."""
    if arrays_of(table).is_shuffled(table):
        doubt(
            f"row k of {name} was taken as vertex k, though its index is in another order: "
            "pass its sort_index(), or its to_numpy()"
        )


def _is_shuffle(one: Any, other: Any) -> bool:
    differ = (len(one), one.nlevels) == (len(other), other.nlevels) and not one.equals(other)
    return bool(differ and one.is_unique and one.isin(other).all())


def doubt_index(index: Any, columns: list[Any]) -> None:
    """Warn if the name of a frame's index is that of one end of the edges."""
    names = [str(name) for name in (index, *columns)]
    ends = [named_ends(names) or (), *twins(names)]
    if index is not None and index not in columns and any(0 in pair for pair in ends):
        doubt(
            f"the index {shown(index)} was not read, though it seems to hold one end of the "
            "edges: call reset_index(), with drop=True if it does not"
        )
