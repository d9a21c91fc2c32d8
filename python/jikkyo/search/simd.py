"""Sixteen float32 values as one value inside kernels, which the processor holds in registers.

Numba vectorises simple loops, but cannot keep a block of a matrix product in registers. LLVM maps
this type to whatever vector instructions the machine has.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 16
Float32x16 = Any  # has no Python form

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)


class _Float32x16Type(types.Type):
    pass


_LANES = _Float32x16Type("Float32x16")
register_model(_Float32x16Type)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _as_vector(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    """A number stands for itself in every lane."""
    if kind == _LANES:
        return value
    scalar, nothing = context.cast(builder, value, kind, types.float32), _VECTOR(ir.Undefined)
    first = builder.insert_element(nothing, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, nothing, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _generator(emit: Callable[..., Any]) -> Callable[..., Any]:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_as_vector(context, builder, *pair) for pair in pairs))

    return generate


def _call(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR] * len(values))
        function = cgutils.get_or_insert_function(builder.module, kind, f"{name}.v{WIDTH}f32")
        return builder.call(function, values)

    return _generator(emit)


def _binary(emit: Callable[..., Any]) -> Any:
    return intrinsic(lambda _, a, b: (_LANES(a, b), _generator(emit)))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.bitcast(builder.gep(array.data, [values[1]]), _VECTOR.as_pointer())


def _load(_: Any, array: Any, start: Any) -> Any:
    """`array.flat[start : start + WIDTH]`, unchecked."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=4)

    return _LANES(array, types.int64), generate


def _lane(_: Any, lanes: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.extract_element(*values)

    return types.float32(lanes, types.int64), generate


load: Any = intrinsic(_load)
lane: Any = intrinsic(_lane)
spread: Any = intrinsic(lambda _, a: (_LANES(a), _generator(lambda builder, value: value)))
root: Any = intrinsic(lambda _, a: (_LANES(a), _call("llvm.sqrt")))
multiply_add: Any = intrinsic(lambda _, a, b, c: (_LANES(a, b, c), _call("llvm.fmuladd")))
add = _binary(ir.IRBuilder.fadd)
subtract = _binary(ir.IRBuilder.fsub)
multiply = _binary(ir.IRBuilder.fmul)
divide = _binary(ir.IRBuilder.fdiv)
larger = _binary(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
