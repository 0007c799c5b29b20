"""The `cupy` backend: the algebra on CuPy's arrays, with its operations fused into kernels."""

from collections.abc import Iterator
from contextlib import contextmanager

from ....adapters import moved_to, opened
from ....adapters.cupy import CuPy, require as require
from ....storage import Edges
from ..protocol import Adjacency
from ..weighted import WeightedMatrix
from .rows import DeviceRows
from .vectors import DeviceVectors


@contextmanager
def load(edges: Edges, symmetric: bool, threads: int) -> Iterator[Adjacency]:
    with opened(edges, threads, CuPy()) as checked:
        yield DeviceRows.of(checked, symmetric, DeviceVectors(checked.like, checked.n))


@contextmanager
def load_weighted(edges: Edges, distances: bool, threads: int) -> Iterator[WeightedMatrix]:
    with (library := CuPy()).working_on(edges):
        entries = edges.moved_with_weights(lambda x: moved_to(library, x), threads)
        yield WeightedMatrix(entries, distances, DeviceVectors(entries.like, entries.n))
