"""A loop's body with its arguments, in a form that any thread can call without Python.

A closure is an array of int64. It holds the address of a small function, and then the arguments,
which that function unpacks and passes to the body. It does not keep the arguments alive.
"""

from collections.abc import Callable
from typing import Any

import numba  # noqa: F401 - before its parts, or two threads could each load half of it
from llvmlite import ir
from numba.core import callconv, cgutils, errors, types
from numba.extending import intrinsic

CLOSURE_WORDS = 200
"""The size of a closure. A vector takes seven words of it."""

_WORD = ir.IntType(64)
_OUTCOME = ir.ArrayType(_WORD, 3)
_FUNCTION = ir.FunctionType(_WORD, [_WORD.as_pointer(), _WORD, _WORD, _WORD.as_pointer()])
"""``function(closure, start, stop, results)`` returns the address of its exception, or 0."""


def _bind(typing: Any, closure: Any, body: Any, args: Any) -> Any:
    call = body.get_call_type(typing, (*args, types.int64, types.int64), {})

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        layout = ir.LiteralStructType([_FUNCTION.as_pointer(), context.get_value_type(args)])
        if context.get_abi_sizeof(layout) > 8 * CLOSURE_WORDS:
            raise errors.UnsupportedError(f"the arguments of {body} do not fit in a closure")
        function = _emit_function(context, builder.module, body, call, layout)
        words = context.make_array(closure)(context, builder, values[0]).data
        content = cgutils.make_anonymous_struct(builder, [function, values[2]], layout)
        builder.store(content, builder.bitcast(words, layout.as_pointer()))

    return types.void(closure, body, args), emit


def _emit_function(context: Any, module: Any, body: Any, call: Any, layout: Any) -> Any:
    """Write the function that unpacks a closure's arguments and calls the body."""
    compiled = body.dispatcher.overloads[call.args]
    context.add_linking_libs([compiled.library])
    function = ir.Function(module, _FUNCTION, f"closure.{compiled.fndesc.llvm_func_name}")
    function.linkage = "internal"
    builder = ir.IRBuilder(function.append_basic_block())
    closure, start, stop, results = function.args

    content = builder.load(builder.bitcast(closure, layout.as_pointer()))
    args = [*cgutils.unpack_tuple(builder, builder.extract_value(content, 1)), start, stop]
    status, returned = context.call_internal_no_propagate(builder, compiled.fndesc, call, args)
    with builder.if_then(status.is_error, likely=False):  # in a kernel, only `raise` fails
        builder.ret(builder.ptrtoint(status.excinfoptr, _WORD))
    for i, (value, kind) in enumerate(_items(builder, returned, call.return_type)):
        word = context.cast(builder, value, kind, types.int64)
        builder.store(word, builder.gep(results, [_WORD(i)]))
    builder.ret(_WORD(0))
    return function


def _items(builder: Any, returned: Any, kind: Any) -> list[tuple[Any, Any]]:
    """List what a body returned, with the types: nothing, one integer, or two."""
    if isinstance(kind, types.NoneType):
        return []
    if isinstance(kind, types.BaseTuple):
        return list(zip(cgutils.unpack_tuple(builder, returned, 2), kind, strict=True))
    return [(returned, kind)]


def _call(_: Any, closure: Any, start: Any, stop: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = context.make_array(closure)(context, builder, values[0]).data
        function = builder.inttoptr(builder.load(words), _FUNCTION.as_pointer())
        outcome = cgutils.alloca_once_value(builder, _OUTCOME(None))
        results = builder.bitcast(outcome, _WORD.as_pointer())
        error = builder.call(function, [words, *values[1:], results])
        return builder.insert_value(builder.load(outcome), error, 2)

    return types.UniTuple(types.int64, 3)(closure, types.int64, types.int64), emit


def _raise_again(_: Any, error: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        exception = builder.inttoptr(values[0], callconv.excinfo_ptr_t)
        status = context.call_conv._get_return_status(builder, callconv.RETCODE_USEREXC, exception)
        context.call_conv.return_status_propagate(builder, status)

    return types.void(types.int64), emit


bind: Callable[[Any, Callable[..., Any], tuple[Any, ...]], None] = intrinsic(_bind)
"""``bind(closure, body, args)``: make an array the closure of ``body(*args, start, stop)``."""

call: Callable[[Any, int, int], tuple[int, int, int]] = intrinsic(_call)
"""``call(closure, start, stop)``: return the body's two results and its error, each 0 if none."""

raise_again: Callable[[int], None] = intrinsic(_raise_again)
"""``raise_again(error)``: raise an error that `call` returned, on whichever thread."""
