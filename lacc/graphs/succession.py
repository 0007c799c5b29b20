"""Names that last: which of today's components succeeds which of a previous table's.

All the ids and names of both days are numbered together, in ascending order. So each step works on
integers, the smallest number is the smallest id, and no order of rows can matter.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from lacc.errors import shown
from lacc.runtime import blocks
from lacc.runtime.arrays import NumpyArray
from lacc.runtime.forks import cached_property
from lacc.runtime.threads import Workers, check_threads

from .ids import Ids, is_integer, to_numpy
from .ids.buffers import arrow_of
from .ids.columns import number
from .ids.results import as_arrow, ids_taken
from .inputs.columns import as_ids
from .inputs.stored import of_one_kind, parsed_like, stored_table


class Overlaps(NamedTuple):
    """How many ids each old component shares with each new one, in the order of the old."""

    old: NumpyArray
    new: NumpyArray
    shared: NumpyArray

    def where(self, keep: NumpyArray) -> "Overlaps":
        """Return the pairs that a mask keeps."""
        return Overlaps(*(x.compress(keep) for x in self))


class Succession:
    """Today's components beside a previous table's.

    An old component is known by its name, and a new one by its smallest id.
    """

    def __init__(self, ids: Ids, labels: NumpyArray, previous: Any) -> None:
        """`labels` are positions in `ids`, and `previous` is a table or its path."""
        self._workers = Workers(check_threads(None))
        self._column = as_arrow(ids, "relabel the nodes")
        self._ids = as_ids("the ids", self._column)
        columns = of_one_kind(self._ids, [*stored_table(previous).values()])
        self._all, (today, before, names) = number(columns, self._workers.threads)
        self._none = len(self._all)
        """In place of a component, this number says that an id is in none on that day."""
        self._labels = self._taken(today, labels)
        self._old, self._new = self._spread(before, names), self._spread(today, self._labels)
        self._check(before, names)

    def table(self) -> pa.Table:
        """Return each id, and the name of its component."""
        names = self._spelled(self._taken(self._names, self._labels))
        return pa.table({"id": self._column, "component": names})

    def doubt(self) -> str | None:
        """Say so if both days have ids, and none in common."""
        was_there, is_there = self._old != self._none, self._new != self._none
        if was_there.any() and is_there.any() and not (was_there & is_there).any():
            return "the previous table has none of these ids: is its column of ids the right one?"
        return None

    def changes(self, written: NumpyArray | None = None) -> pa.Table:
        """Return a row for each old and new component that share ids, but not all their ids.

        `written` marks the ids that tomorrow's table will have. The others are not called new.
        """
        pairs, none = self._overlaps, self._none
        if written is not None:
            is_written = self._tally(self._labels[written]) > 0
            pairs = pairs.where((pairs.old != none) | is_written[pairs.new])
        has_old, has_new = pairs.old != none, pairs.new != none
        heirs, forebears = self._tally(pairs.old)[pairs.old], self._tally(pairs.new)[pairs.new]
        changed = pairs.where(~(has_old & has_new & (heirs == 1) & (forebears == 1)))
        both = changed.where((changed.old != none) & (changed.new != none))
        order = np.argsort(changed.old * (none + 1) + self._names[changed.new])
        old, new, shared = (x[order] for x in changed)
        return pa.table(
            {
                "previous": self._spelled_or_null(old),
                "component": self._spelled_or_null(self._names[new]),
                "shared": shared,
                "merged": self._tally(both.new)[new] > 1,
                "split": self._tally(both.old)[old] > 1,
            }
        )

    @cached_property
    def _overlaps(self) -> Overlaps:
        """The overlaps, with those of the new ids and of the ids that are gone."""
        bits = self._none.bit_length()
        keys, shared = np.unique_counts(self._old.astype(np.int64) << bits | self._new)
        listed = int(keys.searchsorted(self._none << bits | self._none))  # the rest are only names
        return Overlaps(keys[:listed] >> bits, keys[:listed] & (1 << bits) - 1, shared[:listed])

    @cached_property
    def _names(self) -> NumpyArray:
        """The name of each new component: the best that it is offered, or else its smallest id."""
        old, new, shared = self._overlaps
        old, new, shared = (x[: old.searchsorted(self._none)] for x in (old, new, shared))
        starts = np.flatnonzero(np.diff(old, prepend=-1))
        names, heirs = old[starts], self._new[old[starts]]
        # A name that is still an id goes to that id's component, and any other where most went.
        heir = self._new[old]
        is_eligible = np.where(heir == self._none, new != self._none, new == heir)
        best = np.maximum.reduceat(self._scores(shared, new) * is_eligible, starts)
        most, favourite = self._unscored(best)
        heirs = np.where(heirs == self._none, favourite, heirs)

        offers = np.zeros(self._none + 1, np.int64)
        np.maximum.at(offers, heirs, self._scores(most, names))
        offers[self._none] = 0
        own = np.arange(self._none + 1, dtype=self._labels.dtype)
        named = np.flatnonzero(offers)
        own[named] = self._unscored(offers[named])[1]
        return own

    def _scores(self, shared: NumpyArray, candidates: NumpyArray) -> NumpyArray:
        """Return numbers that are greatest for the most shared ids, then the smallest candidate."""
        return shared << self._none.bit_length() | self._none - candidates

    def _unscored(self, scores: NumpyArray) -> tuple[NumpyArray, NumpyArray]:
        """Undo `_scores`. A score of 0 has no candidate."""
        bits = self._none.bit_length()
        return scores >> bits, self._none - (scores & (1 << bits) - 1)

    def _check(self, before: NumpyArray, names: NumpyArray) -> None:
        """Refuse a table that lacc cannot have written."""
        if (twice := self._taken(self._old, before) != names).any():
            raise ValueError(
                f"the previous table has the id {self._shown(before[twice])} in two components"
            )
        own = self._taken(self._old, names)
        if (elsewhere := (own != names) & (own != self._none)).any():
            raise ValueError(
                f"the previous table has a component {self._shown(names[elsewhere])}, and that id "
                "in another: it numbers its components, where lacc names them after their ids"
            )

    def _shown(self, numbers: NumpyArray) -> str:
        return shown(to_numpy(self._all.take(numbers.min(keepdims=True)))[0])

    def _spread(self, at: NumpyArray, components: NumpyArray) -> NumpyArray:
        """Return the component of every number, given those at some."""
        found = np.full(self._none, self._none, components.dtype)
        found[at] = components
        return found

    def _taken(self, x: NumpyArray, index: NumpyArray) -> NumpyArray:
        return blocks.taken(x, index, self._workers)

    def _tally(self, numbers: NumpyArray) -> NumpyArray:
        return np.bincount(numbers, minlength=self._none + 1)

    def _spelled(self, numbers: NumpyArray) -> pa.Array:
        """Return the ids that have some numbers, in the type of today's if that holds them."""
        found = ids_taken(self._all, numbers)
        if not is_integer(self._ids):
            return found
        found = arrow_of(parsed_like(self._ids, found))
        if pa.types.is_integer(found.type):
            with suppress(pa.ArrowInvalid):
                return found.cast(pa.from_numpy_dtype(self._ids.dtype))
        return found

    def _spelled_or_null(self, numbers: NumpyArray) -> pa.Array:
        is_given = numbers != self._none
        places = pa.array(is_given.cumsum() - 1, mask=~is_given)
        return self._spelled(numbers[is_given]).take(places)
