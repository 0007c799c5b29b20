"""The algebra as a user's method gets it: every argument is checked before a backend sees it."""

import operator
from collections.abc import Callable
from typing import Any, Literal, NoReturn, TypeAlias

import numpy as np

from lacc.errors import whole_number
from lacc.runtime.arrays import Array, NumpyArray, label_dtype

from .adjacency import Adjacency
from .operations.vectors import Vectors

Kind: TypeAlias = Literal["integers", "booleans"]

Bounds: TypeAlias = tuple[int, int]
"""No item is below the first, or above the second."""


def _operator(function: Callable[[Any, Any], Any]) -> Callable[["Vector", Any], "Vector"]:
    return lambda x, y: x.owner.apply(function, x, y)


class Vector:
    """A backend's vector, with bounds on its items, so that few checks of an index need a pass."""

    __array_ufunc__ = None  # so that a NumPy integer on the left defers to our operators

    def __init__(self, owner: "CheckedVectors", array: Array, bounds: Bounds | None) -> None:
        """A mask has no bounds."""
        self.owner, self.array, self.bounds = owner, array, bounds or (0, 1)
        self.kind: Kind = "integers" if bounds else "booleans"

    def __len__(self) -> int:
        return int(self.array.shape[0])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NumpyArray:
        return np.array(self.owner.unchecked.to_numpy(self.array), dtype)

    def tolist(self) -> list[Any]:
        """Return the items as a list."""
        return self.__array__().tolist()

    def __repr__(self) -> str:
        return f"Vector({np.array2string(self.__array__(), separator=', ')})"

    def __bool__(self) -> NoReturn:
        raise TypeError("a vector is neither true nor false: use V.any(mask) or V.equal(x, y)")

    def __getitem__(self, _: object) -> NoReturn:
        raise TypeError("a vector cannot be indexed: use V.take, V.select or V.put")

    def __invert__(self) -> "Vector":
        return self.owner.apply(operator.xor, self, True)

    def __neg__(self) -> "Vector":
        return 0 - self

    def __rsub__(self, value: int) -> "Vector":
        return self.owner.full(len(self), value) - self

    __add__ = __radd__ = _operator(operator.add)
    __sub__ = _operator(operator.sub)
    __and__, __or__ = _operator(operator.and_), _operator(operator.or_)
    __lt__, __le__ = _operator(operator.lt), _operator(operator.le)
    __gt__, __ge__ = _operator(operator.gt), _operator(operator.ge)
    __eq__, __ne__ = _operator(operator.eq), _operator(operator.ne)  # type: ignore[assignment]


class CheckedVectors(Vectors):
    """`Vectors` that hold a backend's own, and refuse whatever those could not survive."""

    def __init__(self, unchecked: Any, n: int, fixed: Array) -> None:
        """`fixed` is an array that no operation may overwrite."""
        self.unchecked, self._limits, self._fixed = unchecked, np.iinfo(label_dtype(n)), fixed

    def full(self, size: int, value: int) -> Vector:
        size, value = whole_number("size", size, 0), self._integer("value", value)
        return Vector(self, self.unchecked.full(size, value), (value, value))

    def copy(self, x: Vector) -> Vector:
        return self._like(self.own("x", x), self.unchecked.copy(x.array))

    def take(self, x: Vector, index: Vector) -> Vector:
        self.own("x", x), self.indices("index", index, len(x))
        return self._like(x, self.unchecked.take(x.array, index.array))

    def minimum(self, x: Vector, y: Vector | int) -> Vector:
        x, y = self._pair(x, y)
        (a, b), (c, d) = x.bounds, y.bounds
        return Vector(self, self.unchecked.minimum(x.array, y.array), (min(a, c), min(b, d)))

    def maximum(self, x: Vector, y: Vector | int) -> Vector:
        x, y = self._pair(x, y)
        (a, b), (c, d) = x.bounds, y.bounds
        return Vector(self, self.unchecked.maximum(x.array, y.array), (max(a, c), max(b, d)))

    def where(self, mask: Vector, x: Vector | int, y: Vector | int) -> Vector:
        size = len(self.own("mask", mask, "booleans"))
        x, y = self._spread("x", x, size), self._spread("y", y, size)
        return Vector(self, self.unchecked.where(mask.array, x.array, y.array), _spanning(x, y))

    def differs(self, x: Vector, y: Vector | int) -> Vector:
        return self.apply(operator.ne, x, y)

    def equal(self, x: Vector, y: Vector) -> bool:
        self.own("y", y, self.own("x", x).kind, len(x))
        if x.kind == "booleans" or not len(x):
            return not self.any(self.differs(x, y))
        return bool(self.unchecked.equal(x.array, y.array))

    def any(self, mask: Vector) -> bool:
        return len(self.own("mask", mask, "booleans")) > 0 and bool(self.unchecked.any(mask.array))

    def select(self, mask: Vector, *vectors: Vector) -> tuple[Vector, ...]:
        size = len(self.own("mask", mask, "booleans"))
        index = Vector(self, self.unchecked.positions(mask.array), (0, size - 1))
        return tuple(self.take(self.own("each vector", x, size=size), index) for x in vectors)

    def members(self, n: int, *indices: Vector) -> Vector:
        n = whole_number("n", n, 0)
        arrays = [x.array for x in indices if len(self.indices("each vector", x, n))]
        if not arrays:
            return self.full(n, 0) > 0
        return Vector(self, self.unchecked.members(n, *arrays), None)

    def scatter_min_inplace(self, x: Vector, index: Vector, values: Vector | int) -> Vector:
        return self._overwrite(self.unchecked.scatter_min_inplace, x, index, values)

    def put_inplace(self, x: Vector, index: Vector, values: Vector | int) -> Vector:
        return self._overwrite(self.unchecked.put_inplace, x, index, values)

    def compress(self, parent: Vector) -> Vector:
        size, V = len(self.own("parent", parent)), self.unchecked
        self.indices("parent", parent, size)
        if size and not V.any(V.apply(operator.gt, parent.array, V.arange(size))):
            return self._like(parent, V.compress(parent.array))
        root = self.copy(parent)  # where a parent may be the larger, there may be a cycle too
        for _ in range(size.bit_length()):
            root = self.take(root, root)
        if not self.equal(root, self.take(parent, root)):
            raise ValueError("the parents have a cycle, so some vertices have no root")
        return root

    def in_star(self, parent: Vector) -> Vector:
        self.indices("parent", parent, len(self.own("parent", parent)))
        if len(parent) == 0:
            return parent > 0
        return Vector(self, self.unchecked.in_star(parent.array), None)

    def apply(self, function: Callable[[Any, Any], Any], x: Vector, y: Any) -> Vector:
        """Return one of Python's operators, applied at each position."""
        is_logical = function in (operator.and_, operator.or_, operator.xor)
        kind: Kind = "booleans" if is_logical else "integers"
        kind = self.own("x", x).kind if function in (operator.eq, operator.ne) else kind
        self.own("each side", x, kind)
        if isinstance(y, Vector) or (kind == "booleans" and not isinstance(y, bool)):
            other, (c, d) = self.own("each side", y, kind, len(x)).array, y.bounds
        else:
            other = c = d = y if kind == "booleans" else self._integer("each side", y)
        bounds, (a, b) = None, x.bounds
        if function in (operator.add, operator.sub):
            bounds = (a + c, b + d) if function is operator.add else (a - d, b - c)
            if bounds[0] < self._limits.min or bounds[1] > self._limits.max:
                if self._tighten(x) | (isinstance(y, Vector) and self._tighten(y)):
                    return self.apply(function, x, y)
                raise OverflowError(f"the result may not fit in {self._limits.dtype}")
        return Vector(self, self.unchecked.apply(function, x.array, other), bounds)

    def own(
        self, name: str, x: object, kind: Kind | None = None, size: int | None = None
    ) -> Vector:
        """Return x, if it is a vector of this graph, and of any kind and size that are given."""
        if not isinstance(x, Vector) or x.owner is not self:
            got = "one of another graph" if isinstance(x, Vector) else type(x).__name__
            raise TypeError(
                f"{name} must be a vector that comes from A.vertices or A.vectors, got {got}"
            )
        if kind not in (None, x.kind):
            raise TypeError(f"{name} must hold {kind}, got {x.kind}")
        if size not in (None, len(x)):
            raise ValueError(f"{name} must have {size:,} items, got {len(x):,}")
        return x

    def indices(self, name: str, x: object, stop: int, size: int | None = None) -> Vector:
        """Return x, if each of its items is from 0 to stop - 1."""
        x = self.own(name, x, "integers", size)
        if len(x) and (x.bounds[0] < 0 or x.bounds[1] >= stop):
            self._tighten(x)
            for item in x.bounds:
                if not 0 <= item < stop:
                    raise IndexError(f"{name} holds {item}, which is not from 0 to {stop - 1}")
        return x

    def _tighten(self, x: Vector) -> bool:
        """Find a vector's true bounds, and return whether they differ from those that it had."""
        loose, x.bounds = x.bounds, self.unchecked.extremes(x.array) if len(x) else (0, 0)
        return loose != x.bounds

    def _integer(self, name: str, value: Any) -> int:
        if isinstance(value, bool | np.ndarray) or not hasattr(value, "__index__"):
            raise TypeError(f"{name} must be a vector or an integer, got {type(value).__name__}")
        if not self._limits.min <= value <= self._limits.max:
            raise OverflowError(f"{value} does not fit in {self._limits.dtype}")
        return operator.index(value)

    def _spread(self, name: str, x: Vector | int, size: int) -> Vector:
        """Return a vector of so many integers, given as that or as one integer."""
        if isinstance(x, Vector):
            return self.own(name, x, "integers", size)
        return self.full(size, self._integer(name, x))

    def _pair(self, x: Vector, y: Vector | int) -> tuple[Vector, Vector]:
        return self.own("x", x, "integers"), self._spread("y", y, len(x))

    def _like(self, x: Vector, array: Array) -> Vector:
        return Vector(self, array, x.bounds if x.kind == "integers" else None)

    def _overwrite(
        self, operation: Callable[..., Array], x: Vector, index: Vector, values: Vector | int
    ) -> Vector:
        self.indices("index", index, len(self.own("x", x, "integers")))
        values = self._spread("values", values, len(index))
        if x.array is self._fixed or x is index or x is values:  # it would be read half done
            x = self.copy(x)
        if len(index):
            x.bounds = _spanning(x, values)
            x.array = operation(x.array, index.array, values.array)
        return x


def _spanning(x: Vector, y: Vector) -> Bounds:
    return min(x.bounds[0], y.bounds[0]), max(x.bounds[1], y.bounds[1])


class CheckedAdjacency(Adjacency):
    """An `Adjacency` whose vectors are checked."""

    def __init__(self, matrix: Any) -> None:
        super().__init__(matrix)
        self._vectors = CheckedVectors(matrix.vectors, matrix.n, fixed=matrix.vertices)
        self._vertices = Vector(self._vectors, matrix.vertices, (0, matrix.n - 1))

    @property
    def vectors(self) -> CheckedVectors:
        return self._vectors

    @property
    def vertices(self) -> Vector:
        return self._vertices

    def min_neighbor(self, x: Vector) -> Vector:
        A = self._matrix
        self.vectors.own("x", x, "integers", A.n)
        nearest = A.hook() if x is self.vertices else A.product(x.array)
        return Vector(self.vectors, nearest, x.bounds)
