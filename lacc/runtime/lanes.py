"""Sixteen integers at a time, in kernels.

`load` and `gather` give a value of the type `Lanes`. Operators work on it lane by lane, and a
comparison gives a mask: a plain integer with a bit for each lane. LLVM turns all this into whatever
vector instructions the machine has. Lanes are signed, and 64 bits wide only if their array is.

Use lanes only where they beat a plain loop. They do so in loops that sift edges and keep a few.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba  # noqa: F401 - before its parts, or two threads could each load half of it
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, overload, register_model
from numpy import uint64

from .intrinsics import emit_prefetch, prefetch
from .jit import inline

WIDTH = 16

ALL = (1 << WIDTH) - 1
"""The mask of every lane."""

_FAR = 2048
"""How many bytes ahead a load asks for what it will need."""

_I32, _BITS = ir.IntType(32), ir.VectorType(ir.IntType(1), WIDTH)

_QUICK_GATHER = "avx512fp16"
"""This feature marks the processors whose gather instruction beats sixteen loads: Intel's, from
Sapphire Rapids on. AMD's waits for too few cache misses at a time."""


class Lanes(types.Type):  # type: ignore[misc]
    """Numba's type for sixteen integers of 32 or 64 bits."""

    def __init__(self, bits: int) -> None:
        self.bits = max(bits, 32)
        super().__init__(f"Lanes({self.bits})")


@register_model(Lanes)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Lanes) -> None:
        super().__init__(manager, kind, _vector(kind.bits))


def _vector(bits: int) -> Any:
    return ir.VectorType(ir.IntType(bits), WIDTH)


class _Emitter:
    """Writes the instructions of one operation. Arguments are referred to by their position."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.b, self.kinds, self.values = context, builder, signature.args, values
        self.bits = getattr(signature.return_type, "bits", 0)

    def resized(self, x: Any, bits: int, signed: bool = True) -> Any:
        """Return an integer, or lanes, cut or extended to so many bits."""
        kind = _vector(bits) if isinstance(x.type, ir.VectorType) else ir.IntType(bits)
        now = getattr(x.type, "element", x.type).width
        change = self.b.trunc if bits < now else self.b.sext if signed else self.b.zext
        return x if bits == now else change(x, kind)

    def spread(self, x: Any) -> Any:
        """Return one integer in every lane."""
        one = self.b.insert_element(ir.VectorType(x.type, WIDTH)(ir.Undefined), x, _I32(0))
        return self.b.shuffle_vector(one, one, _vector(32)(None))

    def lanes(self, k: int, bits: int) -> Any:
        """Return an argument as lanes of this width, be it lanes or one integer."""
        x = self.resized(self.values[k], bits, getattr(self.kinds[k], "signed", True))
        return x if isinstance(self.kinds[k], Lanes) else self.spread(x)

    def mask(self, k: int) -> Any:
        """Return an argument's low bits as a vector of truth values."""
        return self.b.bitcast(self.resized(self.values[k], WIDTH), _BITS)

    def is_full(self, k: int) -> Any:
        """Whether a mask has every lane. Masked loads and stores are slow on many processors."""
        bits = self.resized(self.values[k], WIDTH)
        return self.b.icmp_unsigned("==", bits, bits.type(ALL))

    def call(self, name: str, result: Any, *args: Any) -> Any:
        """Write a call of one of LLVM's own functions."""
        kind = ir.FunctionType(result, [x.type for x in args])
        return self.b.call(cgutils.get_or_insert_function(self.b.module, kind, name), args)

    def memory(self) -> tuple[Any, int, Any]:
        """Return argument 0's address, the bits of an item, and its stride unless it is packed."""
        kind, value = self.kinds[0], self.values[0]
        if isinstance(kind, types.CPointer):
            return value, kind.dtype.bitwidth, None
        array = self.context.make_array(kind)(self.context, self.b, value)
        stride = None if kind.layout == "C" else self.b.extract_value(array.strides, 0)
        return array.data, kind.dtype.bitwidth, stride

    def at(self, base: Any, bits: int) -> Any:
        """Return the address of the lanes that begin at the index in argument 1."""
        return self.b.bitcast(self.b.gep(base, [self.values[1]]), _vector(bits).as_pointer())

    def has(self, feature: str) -> bool:
        """Whether the processor that is compiled for has a feature, such as "avx2"."""
        return f"+{feature}" in self.context.codegen().magic_tuple()[2].split(",")

    def gathered(self, index: Any, mask: Any) -> Any:
        """Return argument 0's items at some indices, in the way that suits this processor."""
        base, bits, stride = self.memory()
        if self.has(_QUICK_GATHER) and stride is None and bits == index.type.element.width == 32:
            name, none = "llvm.x86.avx512.mask.gather.dpi.512", _vector(32)(None)
            base = self.b.bitcast(base, cgutils.voidptr_t)  # older LLVM has typed pointers
            return self.call(name, none.type, none, base, index, mask, _I32(4))
        return self.lane_by_lane(index, mask)

    def lane_by_lane(self, index: Any, mask: Any) -> Any:
        """Gather with sixteen plain loads. Idle lanes read item 0, which costs no branch."""
        base, bits, stride = self.memory()
        index, items = self.b.select(mask, index, index.type(None)), _vector(bits)(None)
        self.b.store(index, spilled := cgutils.alloca_once(self.b, index.type))
        spilled = self.b.bitcast(spilled, index.type.element.as_pointer())
        size = index.type.element.width // 8
        for lane in map(_I32, range(WIDTH)):
            i = self.resized(self.b.load_atomic(self.b.gep(spilled, [lane]), "unordered", size), 64)
            if stride is None:
                at = self.b.gep(base, [i])
            else:
                at = cgutils.pointer_add(self.b, base, self.b.mul(i, stride))
            items = self.b.insert_element(items, self.b.load(at, align=1), lane)
        items = self.b.select(mask, items, items.type(None))
        return self.resized(items, self.bits, self.kinds[0].dtype.signed)


def _operation(result: Callable[..., Any], emit: Callable[[_Emitter], Any], count: int) -> Any:
    """Make a function for kernels. `result` gives its type from those of its arguments."""

    def typed(*kinds: Any) -> Any:
        kinds = tuple(map(types.unliteral, kinds))
        return result(*kinds)(*kinds), lambda *how: emit(_Emitter(*how))

    forms = [
        lambda _, a: typed(a),
        lambda _, a, b: typed(a, b),
        lambda _, a, b, c: typed(a, b, c),
        lambda _, a, b, c, d: typed(a, b, c, d),
    ]
    return intrinsic(forms[count - 1])


def _items(array: Any, *_: Any) -> Lanes:
    return Lanes(array.dtype.bitwidth)


def _widest(*kinds: Any) -> Lanes:
    return Lanes(max(getattr(kind, "bits", 0) for kind in kinds))


def _steps(e: _Emitter, k: int, bits: int) -> Any:
    return e.b.add(e.lanes(k, bits), _vector(bits)([*range(WIDTH)]))


def _load(e: _Emitter) -> Any:
    base, bits, stride = e.memory()
    if stride is not None:
        return e.gathered(_steps(e, 1, 64), e.mask(2))
    if isinstance(e.kinds[0], types.Array):  # the processor does not look far enough ahead
        emit_prefetch(e.b, cgutils.pointer_add(e.b, e.at(base, bits), _FAR))
    name, kind = f"llvm.masked.load.v{WIDTH}i{bits}.p0", _vector(bits)
    items = cgutils.alloca_once(e.b, kind)
    with e.b.if_else(e.is_full(2), likely=True) as (full, partial):
        with full:
            e.b.store(e.b.load(e.at(base, bits), align=1), items)
        with partial:
            e.b.store(e.call(name, kind, e.at(base, bits), _I32(1), e.mask(2), kind(None)), items)
    return e.resized(e.b.load(items), e.bits, e.kinds[0].dtype.signed)


def _store(e: _Emitter) -> None:
    base, bits, _ = e.memory()
    name, x = f"llvm.masked.store.v{WIDTH}i{bits}.p0", e.lanes(2, bits)
    with e.b.if_else(e.is_full(3), likely=True) as (full, partial):
        with full:
            e.b.store(x, e.at(base, bits), align=1)
        with partial:
            e.call(name, ir.VoidType(), x, e.at(base, bits), _I32(1), e.mask(3))


def _append(e: _Emitter) -> None:
    base, bits, _ = e.memory()
    x, mask, at = e.lanes(2, bits), e.mask(3), e.values[1]
    if bits == 32 and e.has("avx512f"):
        packed = e.call(f"llvm.x86.avx512.mask.compress.v{WIDTH}i32", x.type, x, x, mask)
        e.b.store(packed, e.at(base, bits), align=1)
    elif bits == 32 and e.has("avx2"):
        _append_by_halves(e, x, base, at)
    else:  # write each, and move on only past those that count
        for lane in map(_I32, range(WIDTH)):
            e.b.store(e.b.extract_element(x, lane), e.b.gep(base, [at]))
            at = e.b.add(at, e.b.zext(e.b.extract_element(mask, lane), at.type))


def _append_by_halves(e: _Emitter, x: Any, base: Any, at: Any) -> None:
    """AVX2 can shuffle eight lanes, in an order that a table gives for each mask."""
    half, order_kind = ir.VectorType(_I32, 8), ir.VectorType(ir.IntType(8), 8)
    orders = [sorted(range(8), key=lambda lane: ~bits >> lane & 1) for bits in range(256)]
    table = cgutils.global_constant(
        e.b, e.b.module.get_unique_name("orders"), ir.ArrayType(order_kind, 256)(orders)
    )
    for first in (0, 8):
        mask = e.b.and_(e.b.lshr(e.resized(e.values[3], 64), at.type(first)), at.type(255))
        order = e.b.zext(e.b.load(e.b.gep(table, [_I32(0), mask])), half)
        lanes = e.b.shuffle_vector(x, x, half([*range(first, first + 8)]))
        packed = e.call("llvm.x86.avx2.permd", half, lanes, order)
        e.b.store(packed, e.b.bitcast(e.b.gep(base, [at]), half.as_pointer()), align=1)
        at = e.b.add(at, e.b.ctpop(mask))


def _running_max(e: _Emitter) -> Any:
    x = e.values[0]
    for by in (1, 2, 4, 8):
        before = e.b.shuffle_vector(x, x, _vector(32)([max(i - by, 0) for i in range(WIDTH)]))
        x = e.b.select(e.b.icmp_signed(">", x, before), x, before)
    return x


def _beyond(e: _Emitter) -> Any:
    bits, limit = e.kinds[0].bits, e.values[1]
    if bits == 32:
        limit = e.b.select(e.b.icmp_signed("<", limit, limit.type(2**31)), limit, limit.type(2**31))
    return _as_mask(e, e.b.icmp_unsigned(">=", e.values[0], e.spread(e.resized(limit, bits))))


def _as_mask(e: _Emitter, bits: Any) -> Any:
    return e.b.zext(e.b.bitcast(bits, ir.IntType(WIDTH)), ir.IntType(64))


load = _operation(_items, _load, 3)
"""``load(a, i, mask)``: the items from i on. Lanes outside the mask hold 0, and read nothing."""

gather = _operation(_items, lambda e: e.gathered(e.values[1], e.mask(2)), 3)
"""``gather(a, index, mask)``: ``a[index]``, or 0 outside the mask. `a` must not be empty."""

store = _operation(lambda *_: types.void, _store, 4)
"""``store(a, i, x, mask)``: write x, or one integer in each lane, to a packed array from i on."""

append = _operation(lambda *_: types.void, _append, 4)
"""``append(a, i, x, mask)``: write the masked lanes side by side. `a` needs room for all."""

count_from = _operation(_items, lambda e: _steps(e, 1, e.bits), 2)
"""``count_from(a, i)``: i, i + 1, and so on, as wide as a's items."""

blend = _operation(
    _widest, lambda e: e.b.select(e.mask(0), e.lanes(1, e.bits), e.lanes(2, e.bits)), 3
)
"""``blend(mask, x, y)``: x inside the mask, and y outside."""

running_max = _operation(_widest, _running_max, 1)

last = _operation(
    lambda _: types.int64,
    lambda e: e.resized(e.b.extract_element(e.values[0], _I32(WIDTH - 1)), 64),
    1,
)

beyond = _operation(lambda *_: types.int64, _beyond, 2)
"""``beyond(x, n)``: the lanes that are not in ``range(n)``."""


@inline
def fetch(a: Any, index: Any, i: int, stop: int) -> None:
    """Start loading what a gather will need a few steps after ``index[i]``, short of `stop`."""
    if i + 5 * WIDTH <= stop:
        for lane in range(WIDTH):
            prefetch(a, index[uint64(i + 4 * WIDTH + lane)])


@inline
def up_to(count: int) -> int:
    """Return the mask of the first lanes."""
    return ALL if count >= WIDTH else (1 << count) - 1


def _define(function: Any, emit: Callable[[_Emitter, Any, Any], Any], compares: bool) -> None:
    """Give an operator its meaning for lanes. One that `compares` gives a mask."""

    def both(e: _Emitter) -> Any:
        bits = _widest(*e.kinds).bits
        return emit(e, e.lanes(0, bits), e.lanes(1, bits))

    operation = _operation((lambda *_: types.int64) if compares else _widest, both, 2)

    def choose(x: Any, y: Any) -> Any:
        return (lambda x, y: operation(x, y)) if isinstance(x, Lanes) else None

    overload(function, jit_options={"forceinline": True, "_nrt": False}, strict=False)(choose)


_COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">": operator.gt}
_ARITHMETIC = {"add": operator.add, "sub": operator.sub, "lshr": operator.rshift}
_LOGIC = {"and_": operator.and_, "or_": operator.or_}
for _sign, _function in _COMPARISONS.items():
    _define(_function, lambda e, x, y, sign=_sign: _as_mask(e, e.b.icmp_signed(sign, x, y)), True)  # type: ignore[misc]
for _name, _function in (_ARITHMETIC | _LOGIC).items():
    _define(_function, lambda e, x, y, name=_name: getattr(e.b, name)(x, y), False)  # type: ignore[misc]
