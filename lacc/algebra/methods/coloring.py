"""Strong components by trimming, a pivot and colouring: the three steps of Slota, Rajamanickam and
Madduri's Multistep. The rounds follow the diameter."""

from collections.abc import Callable

from lacc.runtime.arrays import Array
from lacc.runtime.rounds import Rounds

from ..operations.matrix import Matrix


def coloring(A: Matrix) -> Rounds:
    """Label each vertex with the smallest one that it both reaches and is reached by."""
    V, none, pivoting = A.vectors, A.n, True
    label = V.copy(A.vertices)
    active = yield from _trim(A, label < none if A.kept is None else A.kept, label)
    while V.xp.any(active):
        color = V.where(~active, none, A.vertices)
        if pivoting:  # one colour settles faster than many, and most often finds the giant
            color, pivoting = V.where(color > V.xp.min(color), none, color), False
        ancestor = yield from _spread(A, A.push, color, active, label)  # along the edges
        descendant = yield from _spread(A, A.pull, color, active, label)  # against them
        found = (ancestor == descendant) & (ancestor < none)
        label, active = V.where(found, ancestor, label), active & ~found
        # No component straddles two colours, so the entries that do can go.
        A = A.within(active, ancestor, descendant).counted_by(A)
        active = yield from _trim(A, active, label)
    return label


def _trim(A: Matrix, active: Array, label: Array) -> Rounds:
    """Remove the vertices with no edge in, or none out, until there are none. Return who is left.

    Each of those is a component by itself.
    """
    V, none = A.vectors, A.n
    x = V.where(~active, none, A.vertices)
    while True:
        entered = A.push(x, least=V.full(A.n, none)) < none
        left = A.pull(x, least=V.full(A.n, none)) < none
        previous, x = x, V.where(~(entered & left), none, x)
        yield label
        if V.equal(previous, x):
            return x < none


def _spread(
    A: Matrix, step: Callable[..., Array], color: Array, active: Array, label: Array
) -> Rounds:
    """Pass the smallest colour along the edges between active vertices, until none changes."""
    V, idle = A.vectors, ~active
    while True:
        previous, color = color, V.where(idle, A.n, step(color))
        yield label
        if V.equal(previous, color):
            return color
