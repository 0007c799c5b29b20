"""Whether the usual two columns really hold the ids.

The two ends of edges are things of one kind, so the same values turn up in both. A row number, a
relation or a score shares none with the other column. The usual pair is given up only if it makes
no sense; if another merely looks better, that is a warning.
"""

from itertools import combinations
from typing import NamedTuple

from ...inputs.names import names_ids, names_the_ends, says_kin, says_weight, twins, words
from ..base import Options, Place
from .misfits import CHOOSE, doubt_columns, doubt_hub
from .sample import ENOUGH_ROWS, Column, Pair, before_weights
from .totals import doubt_subtotals

_LISTS = ", or pass --format adjlist to join them all"
_SIDES = ". If the two sides are numbered apart, pass --bipartite"

MOST_RIVALS = 40


class Verdict(NamedTuple):
    pair: Pair
    certain: bool = False
    advice: str = ""


def choose_ends(
    place: Place, options: Options, columns: list[Column], usual: Pair, asked: list[Column]
) -> Pair:
    """Return the columns of ids. They include any that were `asked` for."""
    pair = usual
    if len(asked) < 2:
        named = {frozenset(columns[i] for i in two) for two in twins([c.name for c in columns])}
        paired = frozenset().union(*named)
        near = [c for i, c in enumerate(columns) if i < MOST_RIVALS or c in paired]
        pairs = [Pair(*two) for two in combinations(near, 2) if set(asked) <= set(two)]
        usable = [p for p in pairs if p.kind and not p.is_hopeless]
        rivals = [p for p in usable if p.without(usual)]
        alike = [rival for rival in rivals if frozenset(rival) in named]
        sides = [pair for pair in pairs if frozenset(pair) in named]
        if frozenset(usual) in named or names_the_ends(usual.names):
            verdict, place.sure = _among_twins(usual, alike) or _two_sets(usual, sides), True
        else:
            verdict = (
                _by_names(usual, alike)
                or _by_values(usual, rivals, columns, options)
                or _by_unlike_twins(usual, sides)
            )
        if verdict and verdict.certain:
            pair, place.sure = verdict.pair, verdict.pair in alike
            others = [rival for rival in alike if rival != pair]
            verdict = _among_twins(pair, others) or _two_sets(pair, sides)
            if not verdict and not place.sure:
                given_up = {*usual.without(pair)}
                further = [p for p in usable if p.without(pair) and given_up.isdisjoint(p)]
                verdict = _by_values(pair, further, columns, options)
        if verdict and not (options.bipartite and verdict.advice == _SIDES):
            text = f"took ids from {pair}, though {verdict.pair} may hold them: {CHOOSE}"
            place.warn("--source", text + verdict.advice)
        doubt_columns(place, options, pair, columns)
    if options.missing is None:
        doubt_hub(place, pair)
        doubt_subtotals(place, pair, columns)
    return pair


def _among_twins(usual: Pair, alike: list[Pair]) -> Verdict | None:
    """Of several twins, such as family1, family2 and person1, person2, the ids are the finest."""
    if usual.is_hopeless and alike:
        return Verdict(max(alike, key=lambda pair: pair.distinct), certain=True)
    for rival in alike:
        cells = [*usual.a.cells, *usual.b.cells], [*rival.a.cells, *rival.b.cells]
        together = len(set(zip(*cells, strict=False)))
        if together <= len(set(cells[0])):  # it only describes the usual two
            continue
        like_ids = rival.shared or rival.kind == "text" or names_ids(rival.names, 2)
        refines = together <= 1.05 * rival.distinct and like_ids
        finer = rival.distinct > usual.distinct * (5 if usual.shared else 1) and rival.shared
        if refines or (rival.kind == "text" and finer):
            return Verdict(rival)
    return None


def _two_sets(usual: Pair, sides: list[Pair]) -> Verdict | None:
    """Twins that never agree, beside numbers that do, name the data sets that the ids are from."""
    apart = (pair for pair in sides if pair.kind == "text" and not pair.shared)
    rival = next(apart, None) if usual.kind == "integer" and usual.shared else None
    return rival and Verdict(rival, advice=_SIDES)


def _by_names(usual: Pair, alike: list[Pair]) -> Verdict | None:
    if not alike:
        return None
    best = max(
        alike, key=lambda p: (p.kind == "text" and p.shared > 0 and p.distinct > 2, p.distinct)
    )
    if split := [pair for pair in alike if len(usual.without(pair)) == 1]:
        # The usual pair would take one twin and leave the other.
        [other] = usual.without(split[0])
        if len(split) > 1 or other.is_counter or other.is_constant or usual.is_copy:
            return Verdict(best if len(split) > 1 else split[0], certain=True)
        kin = (
            usual.kind
            and usual.a.usual_form == usual.b.usual_form
            and "id" not in words(other.name)
        )
        kin = kin and other.position < split[0].a.position  # name, friend1, friend2
        return Verdict(split[0], certain=not kin and not usual.shared, advice=_LISTS)
    if usual.is_hopeless:
        return Verdict(best, certain=True)
    joins = best.shared and (best.distinct > 2 or len(usual.a.cells) < ENOUGH_ROWS)
    doubtful = not usual.kind or (joins and (usual.is_apart or usual.a.is_counter))
    return Verdict(best) if doubtful else None


def _by_unlike_twins(usual: Pair, sides: list[Pair]) -> Verdict | None:
    """The usual pair splits twins, of which one holds integers and the other text."""
    split = (pair for pair in sides if len(usual.without(pair)) == 1)
    rival = next((p for p in split if {p.a.kind, p.b.kind} == {"integer", "text"}), None)
    return rival and Verdict(rival, certain=usual.is_copy)


def _by_values(
    usual: Pair, rivals: list[Pair], columns: list[Column], options: Options
) -> Verdict | None:
    rivals = [pair for pair in rivals if not any(says_weight(column.name) for column in pair)]
    rivals.sort(key=lambda pair: pair.a.is_counter)
    if usual.b.kind == "sign" and (beyond := columns[columns.index(usual.b) + 1 :]):
        return Verdict(Pair(usual.a, beyond[0]), certain=True)
    if options.bipartite:
        return None
    if usual.a.holds_times != usual.b.holds_times:
        timeless = (pair for pair in rivals if not any(column.holds_times for column in pair))
        if (rival := next(timeless, None)) and (rival.shared or len(usual.a.cells) > 100):
            return Verdict(rival)
    if joined := [pair for pair in rivals if _share_ids(pair, usual)]:
        best = max(joined, key=lambda pair: pair.likeness)
        idle = all(c.is_constant or c.is_counter or c.kind == "date" for c in usual.without(best))
        return Verdict(best, certain=idle and (best.kind == "text" or not usual.kind))
    early = set(before_weights(columns))
    rival = next((p for p in rivals if early.issuperset(p) and _is_like_ids(p, usual)), None)
    return rival and Verdict(rival, advice=_LISTS * bool(usual.kind and usual.shared))


def _share_ids(rival: Pair, usual: Pair) -> bool:
    """Whether the values that two columns share are more than chance, as a weight's would be."""
    rows, dropped = len(usual.a.cells), usual.without(rival)
    if not rival.shared or rival.distinct < max(3, min(10, rows // 20)):
        return False
    if (
        usual.kind == "integer"
        and dropped == [usual.b]
        and len(usual.b.values) >= len(rival.b.values)
    ):
        return False
    if not usual.is_apart:  # as ages overlap with ids
        far_better = rival.likeness > max(2 * usual.likeness, 0.3) and rival.shared >= ENOUGH_ROWS
        return bool(usual.a.name) and dropped == [usual.b] and far_better
    if rival.kind == "text":
        return True
    coded = usual.kind == "text" and usual.is_alike
    if coded and (usual.distinct / 10 if usual.a.name else 2 * usual.distinct) >= rival.distinct:
        return False  # lengths, positions or years, as in BLAST's hits
    if usual.a.name or not usual.kind or (dropped == [usual.a] and usual.a.is_counter and rows > 2):
        return rival.likeness >= 0.2
    return rival.shared >= ENOUGH_ROWS and rival.likeness >= 0.3


def _is_like_ids(rival: Pair, usual: Pair) -> bool:
    """Whether a further column looks as much like ids, though it shares few with the others."""
    a, b = usual
    if len(added := rival.without(usual)) != 1:
        return False
    c, rows = added[0], len(a.cells)
    if a in rival and b.kind == "text" and not usual.shared and not c.is_constant:
        few = not b.name and 3 * len(b.values) < len(c.values) and 10 * len(b.values) <= rows
        tagged = usual.is_alike and (not rival.is_alike or 10 * len(c.values) <= rows)  # a star
        if (b.is_constant and not tagged and not says_kin(a.name, b.name)) or few:  # a relation
            return True
    if rival.kind == "text":
        if not usual.kind:
            return rival.a.usual_form == rival.b.usual_form
        return len(c.values) > 1 and len(c.values & (a.values | b.values)) >= 0.3 * len(c.values)
    # A row number before the pair, or a vertex before its neighbours.
    if not (usual.kind and a.is_key and rows >= ENOUGH_ROWS and b.numbers and c.numbers):
        return False
    if says_kin(a.name, b.name) and b.values <= a.values:
        return False
    wide = 2 * len(c.values) >= len(b.values) > 1 and not b.is_counter
    near = 3 * max(c.numbers) >= max(b.numbers) and min(c.numbers) <= 3 * max(b.numbers)
    return wide and near and (a.is_counter or len(c.values & a.values) >= 0.8 * len(c.values))
