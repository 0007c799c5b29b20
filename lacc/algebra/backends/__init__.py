"""What runs the algebra, one to a folder. Each folder's `load` gives the methods their matrix."""

from types import ModuleType

ALGEBRAIC_BACKENDS = ("graphblas", "graphblas-pure", "array", "fused", "cupy")


def imported(name: str) -> ModuleType:
    """Import one of the backends."""
    backend: ModuleType
    match name:
        case "graphblas":
            import lacc.algebra.backends.graphblas as backend
        case "graphblas-pure":
            import lacc.algebra.backends.graphblas_pure as backend
        case "array":
            import lacc.algebra.backends.array as backend
        case "fused":
            import lacc.algebra.backends.fused as backend
        case "cupy":
            import lacc.algebra.backends.cupy as backend
        case _:
            raise AssertionError(f"the backend {name} has no case that imports it")
    return backend
