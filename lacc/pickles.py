"""Pickles: the form in which they are written, and how those of earlier releases are opened.

A pickle names ``lacc._restored``, and holds a class's public name and a dict of arrays and plain
values. So any module may move. Releases up to 0.2 named private modules and classes, and this is
the one place that knows them.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, ClassVar, TypeAlias

VERSION = 1
"""The version of the dicts. Raise it when one changes, and convert the older in `_upgraded`."""

State: TypeAlias = dict[str, Any]


class Pickled:
    """A public class whose pickles hold only what `_state` returns."""

    _public_name: ClassVar[str]

    def _state(self) -> State:
        """Return all that the object holds, as arrays and plain values."""
        raise NotImplementedError

    def _restore(self, state: State) -> None:
        """Do what ``__init__`` does, from what `_state` returned."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        kind = type(self)
        is_ours = kind.__module__.startswith("lacc.")  # and not a user's subclass
        state = {"version": VERSION, **self._state()}
        return _restored, (self._public_name if is_ours else kind, state | self._added())

    def __setstate__(self, state: State) -> None:
        if "version" not in state:
            state = _upgraded(state)
        elif state["version"] > VERSION:
            raise ValueError(
                f"this {self._public_name} was stored by a later release of lacc: upgrade it"
            )
        self._restore(state)
        vars(self).update(state.get("attributes", {}))

    def _added(self) -> State:
        """Return the attributes that a user has set: those that no class of lacc's declares."""
        ours = [kind for kind in type(self).__mro__ if kind.__module__.startswith("lacc.")]
        declared = {name for kind in ours for name in (*vars(kind), *kind.__annotations__)}
        return {"attributes": {k: value for k, value in vars(self).items() if k not in declared}}


def _restored(kind: str | type[Pickled], state: State) -> Any:
    """Return the object of a pickle. Pickles know this function as ``lacc._restored``."""
    restored = object.__new__(_public(kind) if isinstance(kind, str) else kind)
    restored.__setstate__(state)
    return restored


_restored.__module__ = "lacc"


def _public(name: str) -> Any:
    return getattr(sys.modules["lacc"], name)


def _upgraded(old: State) -> State:
    """Return the state of a `Graph` or `Components` that was stored as its attributes."""
    state = {
        "ids": old["_ids"],
        "attributes": {name: value for name, value in old.items() if name not in _OLD_ATTRIBUTES},
    }
    if "_labels" in old:
        labels = old["_labels"]
        gaps = labels.shape[0] > 0 and bool(labels.min() < 0)
        state |= {"labels": labels, "as_vector": old["_as_vector"]}
        return state | {"gaps": gaps, "size": old.get("_size")}
    edges = old["_edges"]
    return state | {
        "n": edges.n,
        "source": edges.src,
        "target": edges.dst,
        "weight": edges.weights,
        "mutual": old.get("_mutual", False),
        "distances": old.get("_distances"),
        "doubts": old.get("_doubts", ()),
        "keys": old.get("_keys", ()),
    }


_OLD_ATTRIBUTES = {
    *("_edges", "_ids", "_mutual", "_distances", "_doubts", "_keys"),
    *("_labels", "_as_vector", "_n", "_size"),
    *("ids", "labels", "roots", "sizes", "_roots", "_labelled"),  # computed on first use
}


class _OldRecord:
    """Stands for a dataclass, and takes its attributes."""


class _OldTuple(tuple[Any, ...]):
    """Stands for a named tuple, and becomes a plain one."""

    def __new__(cls, *items: Any) -> Any:
        return items


def _old_incremental(table: Any, n: int | None, threads: int, missing: Any) -> Any:
    state = {"version": 1, "table": table, "n": n, "threads": threads, "missing": missing}
    return _restored("Incremental", state)


_OLD_MODULES: dict[str, dict[str, Any]] = {
    "lacc.graph": {"Graph": "Graph"},
    "lacc.result": {"Components": "Components", "SparseComponents": "Components"},
    "lacc.masked": {"MaskedComponents": "Components"},
    "lacc.storage": {"Coo": _OldRecord},
    "lacc.storage.numbered": {"Doubt": _OldTuple, "KeyEdges": _OldTuple},
    "lacc.incremental": {"_restored": _old_incremental},
    "lacc.explain": {},
    "lacc.explain.hierarchies": {"Hierarchy": "Hierarchy"},
}
"""What stands for each name in an old pickle: an object, or the name of a public class."""


class _OldModules:
    """An import hook that makes those modules, when ``pickle`` asks for one."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader, is_package=True) if name in _OLD_MODULES else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for name, now in _OLD_MODULES[module.__name__].items():
            setattr(module, name, _public(now) if isinstance(now, str) else now)


sys.meta_path.insert(0, _OldModules())  # first, or a folder left by an old install would be found
