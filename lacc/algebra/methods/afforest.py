"""Sutton, Ben-Nun and Barak, "Optimizing Parallel Graph Connectivity Computation via Subgraph
Sampling" (2018), Figure 5. The numbers are the figure's lines, and π is `parent`."""

from collections.abc import Callable
from functools import partial

from lacc.errors import whole_number
from lacc.runtime.arrays import Array
from lacc.runtime.rounds import Rounds, mapped

from ..operations.array_vectors import ArrayVectors
from ..operations.matrix import Matrix


def afforest(A: Matrix, *, rounds: int = 2) -> Rounds:
    """Link a few neighbours of each vertex, then the rest, skipping the largest component."""
    parent = yield from neighbor_rounds(A, whole_number("rounds", rounds, 0))  # 1-9
    parent = yield from link_the_rest(A, parent, _in_one_round)  # 10-18
    yield parent
    return parent


def neighbor_rounds(A: Matrix, rounds: int) -> Rounds:
    """Link one more neighbour of each vertex in each round, and return the stars."""
    V = A.vectors
    parent = V.compress_inplace(A.first_hook()) if rounds else V.arange(A.n)  # 4, 7: link(v, N(v)₁)
    for r in range(rounds):
        if r and A.is_worth_sampling(parent):
            B, roots = A.sample(r, parent)  # B = Pᵀ Aᵣ P, where Aᵣ holds each N(v)ᵣ
            parent = V.relabel(parent, roots, _components(B))  # 4, 7: link(v, N(v)ᵣ), compress
        yield parent
    return parent


def link_the_rest(A: Matrix, parent: Array, method: Callable[..., Rounds]) -> Rounds:
    """Merge the stars along the edges between them, by any method, and skip the giant's rows."""
    giant = A.giant(parent)  # 10: c = most_frequent_element(π)
    rows = None if giant is None else A.outside(parent, giant)  # 11: for v with π(v) ≠ c
    if rows is None or not A.can_skip_all_but(rows):
        return (yield from _link_rows(A, parent, None, method))
    parent = yield from _link_rows(A, parent, rows, method)  # 13, 17: link(v, N(v)ᵢ), compress
    if A.symmetric:
        return parent
    # An edge out of the giant may be stored in the giant's row alone. Most outsiders have joined it
    # by now, so few of its rows still lead to one.
    rows = A.vectors.but_not(A.reaching(A.outside(parent, parent[giant])), rows)
    return (yield from _link_rows(A, parent, rows, method))


def _link_rows(
    A: Matrix, parent: Array, rows: Array | None, method: Callable[..., Rounds]
) -> Rounds:
    """Contract the stars along the entries of some rows, or of all, and merge them by `method`."""
    for part in A.contractions(rows):
        B, roots = part.contract(parent, rows)  # B = Pᵀ A⟨rows⟩ P
        merged = yield from mapped(method(B), partial(_relabelled, A.vectors, parent, roots))
        parent = A.vectors.relabel(parent, roots, merged)
    return parent


def _relabelled(V: ArrayVectors, parent: Array, roots: Array, merged: Array) -> Array:
    return V.relabel(V.copy(parent), roots, merged)


def _in_one_round(B: Matrix) -> Rounds:
    """Do what `_components` does, as a method that shows no rounds of its own."""
    yield from ()
    return _components(B)


def _components(B: Matrix) -> Array:
    """Return the labels of B, by hooking and contracting it.

    A vertex that neither hooks nor is hooked onto must hook at the next level, so B at least
    halves every two levels, and each level costs only what is left.
    """
    if B.n == 0:
        return B.vertices
    hooked = B.vectors.compress_inplace(B.hook())  # π(v) = min(v, N(v)), then π(v) = its root
    smaller, roots = B.contract(hooked)  # Pᵀ B P
    return B.vectors.relabel(hooked, roots, _components(smaller))
