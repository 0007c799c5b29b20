"""The instructions that Numba does not offer: atomics, prefetches, unaligned words, addresses."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numba  # noqa: F401 - before its parts, or two threads could each load half of it
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

Word: TypeAlias = Any
"""One uint64 in a kernel. Numba's arithmetic on it is not that of Python's integers."""

Scratch: TypeAlias = Any
"""Room on a kernel's stack, from `scratch`. It is indexed like an array, but has no size."""

MATCHED_BYTES = 64
"""How many bytes `matches` compares at once: one for each bit of a word."""


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return cgutils.get_item_pointer(context, builder, signature.args[0], array, [args[1]])


def _cas(_: Any, array: Any, index: Any, old: Any, new: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        return builder.extract_value(builder.cmpxchg(address, *args[2:], "seq_cst", "seq_cst"), 1)

    return types.boolean(array, types.intp, array.dtype, array.dtype), emit


def _fetch_add(_: Any, array: Any, index: Any, amount: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        return builder.atomic_rmw("add", address, args[2], "seq_cst")

    return array.dtype(array, types.intp, array.dtype), emit


def _atomic_min(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        builder.atomic_rmw("min" if array.dtype.signed else "umin", address, args[2], "monotonic")

    return types.void(array, types.intp, array.dtype), emit


def _popcount(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.ctpop(args[0])

    return types.int64(word), emit


def _trailing_zeros(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.false_bit)

    return types.int64(word), emit


def emit_prefetch(builder: Any, address: Any) -> None:
    """Write the instruction that starts loading an address into the cache."""
    address = builder.bitcast(address, cgutils.voidptr_t)
    read, keep, data = (cgutils.int32_t(flag) for flag in (0, 3, 1))
    kind = ir.FunctionType(ir.VoidType(), [address.type, *[cgutils.int32_t] * 3])
    function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
    builder.call(function, [address, read, keep, data])


def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        emit_prefetch(builder, _address(context, builder, signature, args))

    return types.void(array, types.intp), emit


def _word_at(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        return builder.load(builder.bitcast(address, ir.IntType(64).as_pointer()), align=1)

    return types.uint64(array, types.intp), emit


def _put_word(_: Any, array: Any, index: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        builder.store(args[2], builder.bitcast(address, ir.IntType(64).as_pointer()), align=1)

    return types.void(array, types.intp, types.uint64), emit


def _matches(_: Any, array: Any, index: Any, byte: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind, positions = (ir.VectorType(ir.IntType(bits), MATCHED_BYTES) for bits in (8, 32))
        address = builder.bitcast(_address(context, builder, signature, args), kind.as_pointer())
        first = builder.insert_element(kind(None), args[2], cgutils.int32_t(0))
        copies = builder.shuffle_vector(first, first, positions(None))
        is_equal = builder.icmp_unsigned("==", builder.load(address, align=1), copies)
        return builder.bitcast(is_equal, ir.IntType(MATCHED_BYTES))

    return types.uint64(array, types.intp, types.uint8), emit


def _scratch(_: Any, like: Any, size: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        item = context.get_data_type(like.dtype)
        return cgutils.alloca_once(builder, item, size=size.literal_value)

    return types.CPointer(like.dtype)(like, size), emit


def _words_at(_: Any, address: Any, size: Any) -> Any:
    kind = types.int64[::1]

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        array = context.make_array(kind)(context, builder)
        data = builder.inttoptr(args[0], array.data.type)
        word = context.get_constant(types.intp, 8)
        context.populate_array(
            array, data=data, shape=[args[1]], strides=[word], itemsize=word, meminfo=None
        )
        return array._getvalue()

    return kind(types.intp, types.intp), emit


def _call_address(_: Any, function: Any, argument: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [args[1].type])
        builder.call(builder.inttoptr(args[0], kind.as_pointer()), [args[1]])

    return types.void(types.intp, types.intp), emit


cas: Callable[[Any, int, int, int], bool] = intrinsic(_cas)
"""``cas(a, i, old, new)``: atomically set ``a[i]`` to `new` if it is `old`, and say if it was."""

fetch_add: Callable[[Any, int, int], int] = intrinsic(_fetch_add)
"""``fetch_add(a, i, amount)``: atomically add to ``a[i]``, and return what it was."""

atomic_min: Callable[[Any, int, int], None] = intrinsic(_atomic_min)
"""``atomic_min(a, i, value)``: atomically lower ``a[i]`` to the value, if it is above it."""

popcount: Callable[[Any], int] = intrinsic(_popcount)
"""``popcount(word)``: the number of bits that are set in a uint64."""

trailing_zeros: Callable[[Any], int] = intrinsic(_trailing_zeros)
"""``trailing_zeros(word)``: the position of a uint64's lowest set bit, or 64 if it has none."""

prefetch: Callable[[Any, int], None] = intrinsic(_prefetch)
"""``prefetch(a, i)``: start loading ``a[i]``. Harmless for any i."""

word_at: Callable[[Any, Any], Word] = intrinsic(_word_at)
"""``word_at(text, i)``: the eight bytes from i on, as a uint64."""

put_word: Callable[[Any, Any, Word], None] = intrinsic(_put_word)
"""``put_word(text, i, word)``: the reverse."""

matches: Callable[[Any, Any, int], Word] = intrinsic(_matches)
"""``matches(text, i, byte)``: a bit for each of the MATCHED_BYTES from i on that equals `byte`."""

scratch: Callable[[Any, int], Scratch] = intrinsic(prefer_literal=True)(_scratch)
"""``scratch(a, size)``: room on the stack for a constant number of items of a's type."""

words_at: Callable[[int, int], Any] = intrinsic(_words_at)
"""``words_at(address, size)``: the memory at an address, as an array of int64."""

call_address: Callable[[int, int], None] = intrinsic(_call_address)
"""``call_address(function, argument)``: call a C function that takes one address."""
