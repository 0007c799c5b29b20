"""Loops that Python can run as they are, and that are compiled only when that pays."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

from .machine import can_compile, kernels_loaded

F = TypeVar("F", bound=Callable[..., Any])

SLOW_STEPS = 200_000
"""Python needs about as long for so many steps as the compiler takes to load."""

SLOW_STEPS_IF_LOADED = 2_000


def compiled_if_large(function: F, steps: int) -> F:
    """Return the function, or a kernel of it if it is to take many steps."""
    is_large = steps > (SLOW_STEPS_IF_LOADED if kernels_loaded() else SLOW_STEPS)
    return cast(F, _compiled(function)) if is_large and can_compile() else function


@cache
def _compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    from .jit import kernel

    return kernel(function)
