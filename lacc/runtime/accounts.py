"""What each job has lost by going without its kernels, in all the runs so far.

An account is a small file in the cache folder. It holds seconds, or "inf" once the kernels have
been compiled. A wrong or missing one costs time, and nothing else.
"""

import hashlib
import math
import os
import platform
import sys
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from . import cache_folders
from .machine import processor

_HERE = Path(__file__).parent


def add(job: str, seconds: float) -> float:
    """Add to a job's account, in the first folder that takes it, and return the new sum."""
    name = f"{job}.{_installation()}.lost"
    paths = [folder / name for folder in cache_folders.folders(_HERE)]
    before = max(map(_read, paths))
    for path in paths if before < math.inf else ():
        with suppress(OSError):
            cache_folders.write(path, repr(before + seconds).encode())
            break
    return before + seconds


def _read(path: Path) -> float:
    try:
        return max(0.0, float(path.read_bytes()))
    except (OSError, ValueError):
        return 0.0


@cache
def _installation() -> str:
    """Return a hash that changes with lacc, Python, Numba and the processor, as saved code does."""
    target = os.environ.get("NUMBA_CPU_NAME") or processor()
    ours = cache_folders.code_hash(_HERE), getattr(sys.modules["lacc"], "__version__", None)
    facts = ours, sys.implementation.cache_tag, _numba_version(), platform.machine(), target
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _numba_version() -> bytes | None:
    """Return the file with Numba's version. To import Numba, or ask for its records, is slow."""
    if (spec := find_spec("numba")) and spec.origin:
        with suppress(OSError):  # a frozen program has no such file
            return Path(spec.origin).with_name("_version.py").read_bytes()
    return None
