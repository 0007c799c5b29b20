"""Checks that the chosen columns look like the ends of edges, whatever the other columns hold."""

import re
from collections import Counter
from itertools import pairwise
from typing import Any

from ..findings import Finding
from .cells import LONGEST_CELL
from .choice import ColumnChoice
from .names import names_a_key, names_a_label, plain, says_kin, says_span, says_two_kinds, words
from .profile import ColumnPair, ColumnProfile
from .shares import ENOUGH_ROWS, at_least_half, hardly_any, most, nearly_all

WIDE_TABLE = 4
"""The fewest columns, beside the ids, that make a table more than a plain list of edges."""

BLOCK_OF_NUMBERS = 12
"""The fewest columns of numbers that may be a matrix. A match has fewer scores: BLAST has ten."""

FAR_APART = 1000
"""The ratio of one numbering's first id to another's last, beyond which they never meet."""


def _found(code: str, choice: ColumnChoice, **evidence: Any) -> Finding:
    return Finding(code, ends=str(choice.ends), **evidence)


def _is_only_first(choice: ColumnChoice) -> bool:
    """Whether nothing speaks for the ends but their place: neither names nor shared values."""
    return not choice.is_named and (choice.ends.is_apart or choice.ends.is_copy)


def values_unlike_ids(choice: ColumnChoice) -> Finding | None:
    """Warn if one end holds fractions, dates, truth values or arrows."""
    odd = next((column for column in choice.ends if column.is_unlike_ids), None)
    is_all_there_is = choice.is_named and len(choice.columns) == 2
    if odd is None or not choice.ends.is_apart or is_all_there_is:
        return None
    return _found("values_unlike_ids", choice, column=str(odd), cell=(odd.present or odd.cells)[0])


def two_kinds(choice: ColumnChoice) -> Finding | None:
    """Warn if integer columns are named after different things, as user_id and movie_id are."""
    is_doubtful = says_two_kinds(*choice.ends.names) and _could_meet(choice.ends)
    return _found("two_kinds", choice) if is_doubtful else None


def one_numbering(choice: ColumnChoice) -> Finding | None:
    """Note that shop 3 is supplier 3, where the names of integer columns are not of one kind."""
    shorter, longer = sorted(map(plain, names := choice.ends.names), key=len)
    if choice.is_named or choice.bipartite or longer.startswith(shorter) or says_two_kinds(*names):
        return None
    return Finding("one_numbering") if _could_meet(choice.ends) else None


def _could_meet(ends: ColumnPair) -> bool:
    """Whether both columns hold integers, and the same one might be in both."""
    a, b = (column.numbers or [0] for column in ends)
    return ends.kind == "integer" and max(min(a), min(b)) <= FAR_APART * (min(max(a), max(b)) + 1)


def bands_and_buckets(choice: ColumnChoice) -> Finding | None:
    """Warn if many ids have the same few partners, as in ``doc_id,band,bucket``."""
    key, band = choice.ends
    if choice.is_named or not band.name or len(choice.columns) == 2:
        return None
    if "band" in words(band.name) and len(band.values) < len(key.values):
        return _found("bands_and_buckets", choice)
    pairs = _distinct_pairs(choice.ends)
    has_all = len(band.values) > 1 and nearly_all(pairs, len(key.values) * len(band.values))
    is_few = hardly_any(len(band.values), len(key.values))
    return _found("bands_and_buckets", choice) if has_all and is_few else None


def copied_column(choice: ColumnChoice) -> Finding | None:
    """Warn if every edge is a loop, in a table that has more to say, as ``id,label,age`` has."""
    has_label = any(map(names_a_label, choice.ends.names))
    has_more = len(choice.others) > 1 or (has_label and bool(choice.others))
    return _found("copied_column", choice) if has_more and choice.ends.is_copy else None


def cells_of_a_matrix(choice: ColumnChoice) -> Finding | None:
    """Warn if the ends of a wide table have only two values, or are mostly 0."""
    ends = choice.ends
    if len(choice.others) < WIDE_TABLE or ends.rows < ENOUGH_ROWS:
        return None
    mostly_zeros = all(most(column.counts["0"], ends.rows) for column in ends)
    return _found("cells_of_a_matrix", choice) if ends.distinct <= 2 or mostly_zeros else None


def block_of_numbers(choice: ColumnChoice) -> Finding | None:
    """Warn if two columns of labels stand before a roughly square block of numbers."""
    count = sum(column.is_numeric for column in choice.others)
    is_block = count >= BLOCK_OF_NUMBERS and at_least_half(count, choice.ends.rows)
    if is_block and _is_only_first(choice):
        return _found("block_of_numbers", choice, count=count)
    return None


def start_and_end(choice: ColumnChoice) -> Finding | None:
    """Warn if columns named start and end bound intervals, after two that could be the ids."""
    ends = choice.ends
    if ends.kind != "integer" or not says_span(*ends.names):
        return None
    rises = all(a <= b for a, b in zip(ends.a.numbers, ends.b.numbers, strict=False))
    earlier = [c.kind for c in choice.others if c.position < ends.a.position and not c.is_constant]
    return _found("start_and_end", choice) if rises and len(set(earlier)) < len(earlier) else None


def few_values(choice: ColumnChoice) -> Finding | None:
    """Warn if a wide table has the same few pairs again and again."""
    ends = choice.ends
    if choice.is_named or len(choice.others) < WIDE_TABLE:
        return None
    is_few = ends.rows and hardly_any(_distinct_pairs(ends), ends.rows)
    return _found("few_values", choice, count=ends.distinct) if is_few else None


def table_of_things(choice: ColumnChoice) -> Finding | None:
    """Warn if each row has its own id, which the next column describes, as in ``id,name,age``."""
    key, _ = ends = choice.ends
    if not _is_only_first(choice) or not key.is_nearly_key or says_kin(*ends.names):
        return None
    lists_things = _names_say_things(choice) or _values_say_things(choice)
    return _found("table_of_things", choice) if lists_things else None


def _names_say_things(choice: ColumnChoice) -> bool:
    (key, second), others = choice.ends, choice.others
    if names_a_label(second.name) and (others or second.is_nearly_key):
        return True
    has_attributes = len(others) > 2 or (bool(others) and not choice.ends.is_alike)
    return names_a_key(key.name) and not names_a_key(second.name) and has_attributes


def _values_say_things(choice: ColumnChoice) -> bool:
    key, second = ends = choice.ends
    steps = Counter(b - a for a, b in pairwise(key.numbers))
    numbers_rows = not key.name and nearly_all(steps[1], ends.rows - 1)
    lists_names = numbers_rows and second.kind == "text" and second.is_nearly_key
    has_attributes = len(choice.before_scores.intersection(choice.others)) > 1 and not ends.is_alike
    return ends.rows >= ENOUGH_ROWS and (lists_names or has_attributes)


def second_name(choice: ColumnChoice) -> Finding | None:
    """Warn if each source has one target, again and again, as a drug has its trade name."""
    ends = choice.ends
    if not _is_only_first(choice) or not any(column.kind == "text" for column in choice.others):
        return None
    pairs = _distinct_pairs(ends)
    is_one_to_one = 1 < pairs == len(ends.a.values) == len(ends.b.values)
    repeats = not nearly_all(pairs, ends.rows)
    return _found("second_name", choice) if is_one_to_one and repeats else None


def nothing_in_common(choice: ColumnChoice) -> Finding | None:
    """Warn if the ends share no values or style, and another column varies more than one end."""
    ends = choice.ends
    if not _is_only_first(choice) or ends.rows < ENOUGH_ROWS or ends.is_alike:
        return None
    fewer, more = sorted(len(column.values) for column in ends)
    # In a narrow table, further integers are ratings or times.
    kinds = ("text", "integer") if len(choice.others) >= WIDE_TABLE else ("text",)
    for column in choice.others:
        is_varied = len(column.values) > fewer and at_least_half(len(column.values), more)
        if column.kind in kinds and is_varied and column in choice.before_scores:
            return _found("nothing_in_common", choice, column=str(column))
    return None


def _distinct_pairs(ends: ColumnPair) -> int:
    return len(set(zip(ends.a.cells, ends.b.cells, strict=False)))


def lists_for_ids(choice: ColumnChoice) -> Finding | None:
    """Warn if targets such as ``2;3``, ``2 3`` or ``[2]`` are made of ids seen elsewhere."""
    source, target = choice.ends
    lists = [x for x in target.values - source.values if re.search(r"[,;|]|^\[.*\]$", x)]
    parts = {part.strip("'\" ") for cell in lists for part in re.split(r"[,;|\[\]]", cell)} - {""}
    known = parts & (source.values | target.values)
    if has_spaced_lists(choice.ends) or not hardly_any(len(known), len(parts)):
        return Finding("lists_for_ids", cell=max(target.present, key=len))
    return None


def has_spaced_lists(ends: ColumnPair) -> bool:
    """Whether each source has one row, and the words of its target are ids and no long name."""
    source, target = ends
    listed = {word for cell in target.values if " " in cell for word in cell.split()}
    if not listed or not source.is_key or any(" " in cell for cell in source.cells[1:]):
        return False
    if source.kind == "integer" and target.kind == "text" and all(map(str.isdecimal, listed)):
        return True
    return most(len(listed & (source.values | target.values)), len(listed))


def syntax_in_ids(choice: ColumnChoice) -> Finding | None:
    """Warn if brackets or keys cling to the ids, as in ``src=1 dst=2``, making one id two."""
    source, target = choice.ends
    is_unclosed = source.kind == "text" and all(re.fullmatch(r"\[[^\]]*", x) for x in source.values)
    if not (choice.ends.kind == "text" or is_unclosed) or choice.ends.shared:
        return None
    heads, tails = zip(_affixes(source), _affixes(target), strict=True)
    opens = len(set(heads)) > 1 and re.search(r"[(\[{<=]", "".join(heads))
    closes = len(set(tails)) > 1 and max(tails, key=len).endswith(tuple(")]}>:;,"))
    if opens or closes:
        return Finding("syntax_in_ids", source=source.present[0], target=target.present[0])
    return None


def _affixes(column: ColumnProfile) -> tuple[str, str]:
    """Return the punctuation, or the ``key=``, that all the values begin and end with."""

    def common(pattern: str, direction: int) -> str:
        matches = (re.match(pattern, x[::direction][:LONGEST_CELL]) for x in column.present)
        found = [match[0] if match else "" for match in matches]
        shortest = min(found, key=len)
        return shortest[::direction] if all(x.startswith(shortest) for x in found) else ""

    return common(r"(?:\w+=)?\W*", 1), common(r"\W*", -1)
