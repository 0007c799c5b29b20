"""The few operations that the algebraic algorithms are written in, and their backends."""

from .contraction import Contractible
from .directed import Directed
from .protocol import Adjacency
from .remainder import Frontier, Remainder
from .vectors import Vectors

__all__ = ["Adjacency", "Contractible", "Directed", "Frontier", "Remainder", "Vectors"]
