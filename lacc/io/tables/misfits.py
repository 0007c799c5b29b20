"""Doubts about the columns that were chosen, when no others look better."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from ...errors import shown
from ...inputs.names import (
    MOST_COLUMNS,
    is_series,
    names_a_key,
    names_a_label,
    says_kin,
    says_span,
    says_two_kinds,
    says_weight,
)
from ..base import Options, Place
from .sample import ENOUGH_ROWS, Column, Pair, before_weights

CHOOSE = "choose with --source and --target"
WIDE = 4
"""So many columns beside the ids are more than a plain list of edges has."""
BLOCK = 12
"""So many columns of numbers are more than the scores of a match, such as BLAST's ten."""


def doubt_columns(place: Place, options: Options, pair: Pair, columns: list[Column]) -> None:
    if pair.is_hopeless and not options.text_ids and (len(columns) > 2 or not place.sure):
        _doubt_values(place, pair)
    if not options.bipartite and says_two_kinds(*pair.names) and _may_collide(pair):
        text = f"{pair} share one numbering: if they are different things, pass --bipartite"
        place.warn("--bipartite", f"{text}; if not, name them with --source and --target")
    weights = [c for c in columns if says_weight(c.name) and c.is_numeric]
    rest = [c for c in columns if c.present and c not in (*pair, *weights)]
    plain = options.format == "edgelist" and not pair.a.name
    if "--source" in place.warnings or "--format" in place.warnings or plain:
        return
    if cause := _against(pair, rest) or (not place.sure and _unsupported(pair, rest, options)):
        place.warn("--source", f"took ids from {pair}, though {cause}")


def _may_collide(pair: Pair) -> bool:
    """Whether both hold integers, and of sizes that further rows could bring together."""
    if pair.kind != "integer":
        return False
    a, b = (column.numbers or [0] for column in pair)
    return max(min(a), min(b)) <= 1000 * (min(max(a), max(b)) + 1)


def _against(pair: Pair, rest: list[Column]) -> str | None:
    """Say what speaks against the pair, whatever its names."""
    if pair.is_copy and len(rest) > 1 - any(map(names_a_label, pair.names)):
        return f"they are the same in every row: {CHOOSE}, or see --vertices"
    zeros = min(column.cells.count("0") for column in pair)
    rows = len(pair.a.cells)
    if len(rest) >= WIDE and rows >= ENOUGH_ROWS and (pair.distinct < 3 or 2 * zeros > rows):
        return f"they look like the cells of a matrix: {CHOOSE}, or see --format"
    more = (c for c in rest if c.kind == pair.kind and is_series(*pair.names, c.name))
    if third := next(more, None):
        return f"{third} may hold more: {CHOOSE}, or pass --format adjlist to join them all"
    earlier = Counter(c.kind for c in rest if c.position < pair.a.position and not c.is_constant)
    rising = all(a <= b for a, b in zip(pair.a.numbers, pair.b.numbers, strict=False))
    span = pair.kind == "integer" and rising and says_span(*pair.names)
    if span and any(count > 1 for count in earlier.values()):
        return f"they may be where something begins and ends: {CHOOSE}"
    return None


def _unsupported(pair: Pair, rest: list[Column], options: Options) -> str | None:
    """In a table of more columns, the first two need more in their favour than being first.

    Names that match would do, or values that they share, or ids of one form.
    """
    a, b = pair
    rows, edges = len(a.cells), len(set(zip(a.cells, b.cells, strict=False)))
    if len(rest) >= WIDE and 10 * edges < rows:
        return f"they hold only {pair.distinct} different values: {CHOOSE}"
    if not (pair.is_apart or pair.is_copy):
        return None
    if not options.bipartite and _lists_things(pair, rest):
        return (
            f"it looks like a table with a row for each thing, and not for each pair: {CHOOSE}, "
            "or see --keys and --vertices"
        )
    numeric = sum(column.is_numeric for column in rest)
    if numeric >= BLOCK and 2 * numeric >= min(rows, MOST_COLUMNS):
        return f"the {numeric} columns of numbers may be a matrix: {CHOOSE}, or see --format"
    renames = 1 < edges == len(a.values) == len(b.values) <= 0.8 * rows
    if renames and any(column.kind == "text" for column in rest):
        return f"one seems only to give another name to the other: {CHOOSE}"
    if rows < ENOUGH_ROWS or pair.is_alike:
        return None
    fewest, most = sorted(len(column.values) for column in pair)
    kinds = ("text", "integer") if len(rest) >= WIDE else ("text",)  # a few are ratings or times
    for column in before_weights([a, b, *rest])[2:]:
        if column.kind in kinds and len(column.values) > max(fewest, most / 3):
            return f"they have no values in common, and {column} could hold ids too: {CHOOSE}"
    return None


def _lists_things(pair: Pair, rest: list[Column]) -> bool:
    """Whether the second column only describes the first, as in ``id,name,age``."""
    key, other = pair
    if not key.is_nearly_key or says_kin(*pair.names):
        return False
    if names_a_label(other.name) and (rest or other.is_nearly_key):
        return True
    if rest and names_a_key(key.name) and not names_a_key(other.name):
        return len(rest) > 2 or not pair.is_alike
    steps = Counter(b - a for a, b in pairwise(key.numbers))
    counted = steps[1] >= 0.85 * len(key.cells) and not key.name
    named = counted and other.kind == "text" and other.is_nearly_key
    described = len(before_weights([*pair, *rest])) > 3 and not pair.is_alike
    return (named or described) and len(key.cells) >= ENOUGH_ROWS


def _doubt_values(place: Place, pair: Pair) -> None:
    if odd := next((c for c in pair if c.kind in ("fraction", "date", "flag", "sign")), None):
        place.warn(
            "--source",
            f"took ids from {odd}, which holds values like {shown((odd.present or odd.cells)[0])}: "
            f"{CHOOSE}, or see --format",
        )


def doubt_hub(place: Place, pair: Pair) -> None:
    """In a table with a row for each id, one partner that has no row may stand for none."""
    key, partner = pair
    if not key.is_key or len(partner.values) < 2:
        return
    hub, count = Counter(partner.present).most_common(1)[0]
    rows = [i for i, cell in enumerate(partner.cells) if cell == hub]
    if len(key.cells) >= 20:
        scattered = any(b - a > 1 for a, b in pairwise(rows))
        stands_out = scattered and 2 * len(partner.values) > len(partner.present) - count
    else:
        stands_out = bool(key.name) and not place.sure and partner.values - {hub} <= key.values
    null_like = bool(key.name) and not place.sure and re.fullmatch(r"0+|9{3,}", hub)
    share = 0.2 if null_like else 0.5
    if stands_out and hub not in key.values and count > max(1, share * len(key.cells)):
        place.warn("--missing", about_markers([hub]))


def about_markers(markers: Sequence[object]) -> str:
    return (
        f"{shown(markers[0])} was taken as a vertex, and ties together all the rows that have it. "
        f"If it means no partner, pass {missing_flags(markers)}; if it is an id, --missing ''"
    )


def missing_flags(markers: Sequence[object]) -> str:
    """Name them all, since one --missing ends the search for others."""
    return " ".join(f"--missing {shown(marker)}" for marker in markers or [""])
