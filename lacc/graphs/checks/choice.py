"""Choosing the two columns that hold the ids.

The two ends of edges are things of one kind, so the same values turn up in both. A row number, a
relation or a score shares none with the other column. The usual pair is given up only if it makes
no sense. If another merely looks better, that is a warning: see `rivals`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from lacc.runtime.forks import cached_property

from .names import MOST_COLUMNS, names_the_ends, says_weight, twins, words
from .profile import ColumnPair, ColumnProfile
from .shares import ENOUGH_ROWS, at_least_half, hardly_any

RIVAL_COLUMNS = 40
"""How many columns are tried in all pairs. Later ones are paired only by matching names."""

FEW_VALUES = 10
"""Columns with fewer values, such as ratings, share them by chance."""

SOME_OVERLAP = 0.2
"""The share of their values that two columns of integer ids have in common, at the least."""

CLEAR_OVERLAP = 0.3
"""The same, where no name and no row number speaks against the usual pair."""


@dataclass(frozen=True)
class ColumnChoice:
    """Two columns that are taken for the ids, among the others of their table."""

    ends: ColumnPair
    columns: Sequence[ColumnProfile]
    fixed: Sequence[ColumnProfile] = ()
    """The ends that the user has chosen."""
    bipartite: bool = False
    """Whether the two sides are numbered apart, so that shared values mean nothing."""
    given_up: Sequence[ColumnProfile] = ()

    @cached_property
    def twins(self) -> list[ColumnPair]:
        """The pairs whose names match, as id1 and id2 do."""
        found = twins([column.name for column in self.columns])
        pairs = (ColumnPair(self.columns[i], self.columns[j]) for i, j in found)
        return [pair for pair in pairs if set(self.fixed) <= set(pair)]

    @cached_property
    def is_named(self) -> bool:
        """Whether the header says that these are the ends."""
        return names_the_ends(self.ends.names) or set(self.ends) in map(set, self.twins)

    @cached_property
    def twin_rivals(self) -> list[ColumnPair]:
        """The other pairs whose names match, and whose values could be ids."""
        return [pair for pair in self.twins if self._is_rival(pair)]

    @cached_property
    def rivals(self) -> list[ColumnPair]:
        """The other pairs whose values could be ids. There are none if the ends are named."""
        near = [] if self.is_named else self.columns[:RIVAL_COLUMNS]
        near = [c for c in near if not says_weight(c.name) and c not in self.given_up]
        pairs = (ColumnPair(a, b) for a, b in combinations(near, 2) if set(self.fixed) <= {a, b})
        return sorted(filter(self._is_rival, pairs), key=lambda pair: pair.a.is_counter)

    @cached_property
    def early_rivals(self) -> list[ColumnPair]:
        """The rivals whose columns are both among `before_scores`."""
        return [pair for pair in self.rivals if self.before_scores.issuperset(pair)]

    def _is_rival(self, pair: ColumnPair) -> bool:
        return bool(pair.kind and pair.without(self.ends)) and not pair.is_hopeless

    @cached_property
    def others(self) -> list[ColumnProfile]:
        """The columns that hold something, and neither the ids nor weights."""
        weights = [c for c in self.columns if says_weight(c.name) and c.is_numeric]
        return [c for c in self.columns if c.present and c not in (*self.ends, *weights)]

    @cached_property
    def before_scores(self) -> set[ColumnProfile]:
        """All but the nameless columns after the first one of fractions. Ids come before scores."""
        fractions = (c.position for c in self.columns[2:] if c.kind == "fraction")
        last = next(fractions, MOST_COLUMNS)
        return {column for column in self.columns if column.name or column.position <= last}

    def moved_to(self, ends: ColumnPair) -> "ColumnChoice":
        """Return the choice of other ends, which remembers the columns that it gave up."""
        return replace(self, ends=ends, given_up=self.ends.without(ends))


def better_choice(usual: ColumnChoice) -> ColumnChoice:
    """Return the usual choice, unless its names or values rule it out and show the right one."""
    if len(usual.fixed) == 2:
        return usual
    for rule in (_twins_for_hopeless, _both_twins, _beyond_a_sign, _past_idle_columns):
        if ends := rule(usual):
            return usual.moved_to(ends)
    return usual


def _twins_for_hopeless(choice: ColumnChoice) -> ColumnPair | None:
    """If the usual two cannot be ids, as dates cannot, take the finest twins."""
    if choice.ends.is_hopeless and choice.twin_rivals and not split_twins(choice):
        return finest(choice.twin_rivals)
    return None


def _both_twins(choice: ColumnChoice) -> ColumnPair | None:
    """Take both twins, where the first two columns have only one, as in ``pair_id,id1,id2``."""
    ends, split = choice.ends, split_twins(choice)
    if not split:
        return unlike_twins(choice) if ends.is_copy else None
    if len(split) > 1:
        return finest(choice.twin_rivals)
    [other] = ends.without(split[0])
    if other.is_counter or other.is_constant or ends.is_copy:
        return split[0]
    # In name,friend1,friend2, the first column holds ids as well.
    same_form = bool(ends.kind) and ends.a.usual_form == ends.b.usual_form
    leads = other.position < split[0].a.position and "id" not in words(other.name)
    return None if ends.shared or (same_form and leads) else split[0]


def _beyond_a_sign(choice: ColumnChoice) -> ColumnPair | None:
    """Take the third column as the target, where the second is an arrow, as in ``a -> b``."""
    source, sign = choice.ends
    later = [column for column in choice.columns if column.position > sign.position]
    if sign.kind == "sign" and later and not choice.is_named:
        return ColumnPair(source, later[0])
    return None


def _past_idle_columns(choice: ColumnChoice) -> ColumnPair | None:
    """Pass over a row number, a date or a constant, if the columns after it share their ids."""
    rival = None if split_twins(choice) else best_sharing(choice)
    if rival is None or (rival.kind == "integer" and choice.ends.kind):
        return None  # among integers, any of those could be ids
    dropped = choice.ends.without(rival)
    are_idle = all(c.is_constant or c.is_counter or c.kind == "date" for c in dropped)
    return rival if are_idle else None


def finest(pairs: list[ColumnPair]) -> ColumnPair:
    """Return the pair that tells the most things apart, preferring text that both columns share."""

    def rank(pair: ColumnPair) -> tuple[bool, int]:
        return pair.kind == "text" and pair.shared > 0 and pair.distinct > 2, pair.distinct

    return max(pairs, key=rank)


def split_twins(choice: ColumnChoice) -> list[ColumnPair]:
    """Return the twins of which the choice takes just one."""
    rivals = [] if choice.is_named else choice.twin_rivals
    return [pair for pair in rivals if len(choice.ends.without(pair)) == 1]


def unlike_twins(choice: ColumnChoice) -> ColumnPair | None:
    """Return such twins of which one holds integers and the other text, as 2 and 2a are."""
    pairs = [] if choice.is_named else choice.twins
    split = (pair for pair in pairs if len(choice.ends.without(pair)) == 1)
    return next((p for p in split if {p.a.kind, p.b.kind} == {"integer", "text"}), None)


def best_sharing(choice: ColumnChoice) -> ColumnPair | None:
    """Return the rival whose columns have the most values in common, if that is beyond chance."""
    rivals = [] if choice.bipartite else choice.early_rivals
    sharing = [pair for pair in rivals if _shares_ids(pair, choice.ends)]
    return max(sharing, key=lambda pair: pair.overlap, default=None)


def _shares_ids(rival: ColumnPair, ends: ColumnPair) -> bool:
    """Whether a rival's two columns have clearly more values in common than the ends have."""
    if not rival.shared or _is_chance(rival, ends):
        return False
    is_clear = rival.shared >= ENOUGH_ROWS and rival.overlap >= CLEAR_OVERLAP
    dropped = ends.without(rival)
    if not ends.is_apart:  # a little overlap may be chance too, as that of ages with ids is
        far_better = is_clear and not at_least_half(ends.overlap, rival.overlap)
        return bool(ends.a.name) and dropped == [ends.b] and far_better
    if rival.kind == "text":
        return True
    numbered_rows = dropped == [ends.a] and ends.a.is_counter and ends.rows > 2
    if ends.a.name or not ends.kind or numbered_rows:
        return rival.overlap >= SOME_OVERLAP
    return is_clear


def _is_chance(rival: ColumnPair, ends: ColumnPair) -> bool:
    """Whether the rival's values are such as ratings, weights or lengths, which often coincide."""
    is_coarse = rival.distinct < FEW_VALUES and hardly_any(rival.distinct, ends.rows)
    if rival.distinct <= 2 or is_coarse:
        return True
    if ends.kind == "integer" and ends.without(rival) == [ends.b]:
        return len(rival.b.values) <= len(ends.b.values)
    if ends.kind == "text" and rival.kind == "integer" and ends.is_alike:
        if ends.a.name:
            return hardly_any(rival.distinct, ends.distinct)
        return at_least_half(ends.distinct, rival.distinct)
    return False
