"""Which columns hold the ids and the weights: by the options, the names, and then the values."""

from collections.abc import Sequence
from typing import NamedTuple

from ...errors import shown
from ...inputs.names import (
    MOST_COLUMNS,
    is_index,
    named_ends,
    named_weight,
    names_ids,
    plain,
    says_distance,
    says_weight,
    twins,
)
from ...storage.numbered import Doubt
from ..base import Options, Place
from .ends import choose_ends
from .sample import Column, Pair


class Roles(NamedTuple):
    """The positions of the columns that hold ids, and of the one that may hold weights."""

    ids: list[int]
    weight: int | None


def assign_roles(
    place: Place, options: Options, columns: list[Column], count: int, headed: bool
) -> Roles:
    """Find `count` columns of ids. `headed` says that the file has a row of names."""
    names = [column.name for column in columns]
    named = max((c.position for c in columns if c.name), default=-1)
    free = [c for c in columns if c.position > named or not is_index(c.name)]
    if len(free) < count:
        free = [*columns, *(Column(i, "", []) for i in range(len(columns), count))]
    if count == 1:
        return Roles([next((c for c in free if plain(c.name) == "id"), free[0]).position], None)

    asked = [_find(place, columns, x) for x in (options.source, options.target, options.weight)]
    roles = [*asked]
    for role, i in enumerate([*(named_ends(names) or (None, None)), named_weight(names)]):
        if roles[role] is None and i is not None and columns[i] not in roles:
            roles[role] = columns[i]
    unused = (column for column in free if column not in roles)
    source, target = (column or next(unused, None) for column in roles[:2])
    if source is None or target is None or source is target:
        raise place.error("two different columns must hold the ids: see --source and --target")

    usual, given = Pair(source, target), [column for column in asked[:2] if column]
    place.sure = len(given) == 2
    ends = choose_ends(place, options, [c for c in free if c is not asked[2]], usual, given)
    if ends.a is asked[1] or ends.b is asked[0]:
        ends = Pair(ends.b, ends.a)
    if headed:
        place.names, place.id_columns = tuple(map(plain, names)), (ends.a.position, ends.b.position)
    spare = named > 1 + (roles[2] is not None) and not place.sure
    if len(given) < 2 and (spare or (ends.a.position, ends.b.position) != (0, 1)):
        place.note(f"took ids from {ends} (see --source)")

    rest = [
        c for c in free[:MOST_COLUMNS] if c not in ends and (c not in usual or c.kind == "fraction")
    ]
    weight = choose_weight(place, options, rest, asked[2])
    return Roles([column.position for column in ends], None if weight is None else weight.position)


def choose_weight(
    place: Place, options: Options, columns: list[Column], asked: Column | None
) -> Column | None:
    """Pick the weights among the columns that hold no ids, if they are wanted."""
    if options.weights == "unused":
        return None
    weight = asked or _guess_weight(place, options, columns)
    if weight is None and options.weights == "required":
        raise place.error("a threshold needs weights, and there is no column for them")
    if weight and says_distance(weight.name):
        text = (
            f"{weight} sounds like a distance, and a threshold keeps the largest weights: pass "
            "--distances to keep the smallest, or --no-distances"
        )
        place.doubt(Doubt("unsaid", text))
    return weight


def _guess_weight(place: Place, options: Options, columns: list[Column]) -> Column | None:
    names = [column.name for column in columns]
    numeric = [column for column in columns if column.is_numeric]
    if (i := named_weight(names)) is not None:
        weight = columns[i]
        rivals = [column for column in numeric if says_weight(column.name)]
    else:
        paired = {columns[i] for two in twins(names) for i in two}
        ids = {c for c in numeric if c in paired or (c.name and names_ids([c.name], 1))}
        usable = [c for c in numeric if says_weight(c.name) or c not in ids]
        if not (candidates := usable or numeric or columns):
            return None
        weight, rivals = candidates[0], [column for column in usable if not column.holds_times]
    if options.weights == "optional" and weight.present and not weight.is_numeric:
        return None
    rivals = [
        c for c in rivals if c is not weight and not (c.is_constant and not weight.is_constant)
    ]
    if rival := next(reversed(rivals), None):
        text = f"took weights from {weight}, but {rival} could hold them too: choose with --weight"
        place.doubt(Doubt("any", text))
    elif options.weights == "required" and (i is None or len(columns) > 1):
        place.note(f"took weights from {weight} (see --weight)")
    return weight


def find_column(place: Place, names: Sequence[str], asked: int | str, thing: str = "column") -> int:
    """Return the position of what the user has asked for, by its name or its position."""
    if isinstance(asked, str):
        for same in (str, str.casefold, plain):
            found = [i for i, name in enumerate(names) if name and same(name) == same(asked)]
            if len(found) > 1:
                raise place.error(f"{len(found)} {thing}s are named {shown(asked)}: use a position")
            if found:
                return found[0]
        if not asked.isdecimal():
            listed = ", ".join(map(shown, names[:MOST_COLUMNS]))
            has = f"its {thing}s are {listed}" if any(names) else "it has no header"
            raise place.error(f"there is no {thing} {shown(asked)}: {has}")
    if not 0 <= int(asked) < len(names):
        raise place.error(f"there is no {thing} {asked}: it has {len(names)}, counted from 0")
    return int(asked)


def _find(place: Place, columns: list[Column], asked: int | str | None) -> Column | None:
    return None if asked is None else columns[find_column(place, [c.name for c in columns], asked)]
