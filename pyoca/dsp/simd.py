"""A vector of 16 floats for kernels, with + - * and the few operations they need.

LLVM's own vectoriser gives up on recurrences and table look-ups. Written-out vectors are split
to fit whatever registers the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from pyoca import arrays
from pyoca.jit import Singles

LANES = 16
DEGREE = 7

_I32, _I64, _F32 = ir.IntType(32), ir.IntType(64), ir.FloatType()
_FLOATS, _INTS = ir.VectorType(_F32, LANES), ir.VectorType(_I32, LANES)


def aligned(size: int) -> Singles:
    """Zeros that start at a line of the cache, so that no vector of them lies across two."""
    spare = arrays.zeros(size + LANES, np.float32)
    start = -spare.__array_interface__["data"][0] // 4 % LANES
    return spare[start : start + size]


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="PyocaVector")


_vector = _VectorType()


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS)


def _operation(result: Any, *arguments: Any) -> Callable[[Callable[..., Any]], Any]:
    """Make an intrinsic from a function that builds its code. Arrays arrive as pointers."""

    def wrap(build: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            unpacked = [
                context.make_array(kind)(context, builder, value).data
                if isinstance(kind, types.Array)
                else value
                for kind, value in zip(signature.args, values, strict=True)
            ]
            return build(builder, *unpacked)

        typed = result(*arguments), generate
        by_arity = [
            lambda _, a: typed,
            lambda _, a, b: typed,
            lambda _, a, b, c: typed,
            lambda _, a, b, c, d: typed,
        ]
        return intrinsic(by_arity[len(arguments) - 1])

    return wrap


def _spread(builder: Any, scalar: Any) -> Any:
    kind = ir.VectorType(scalar.type, LANES)
    first = builder.insert_element(kind(ir.Undefined), scalar, _I32(0))
    return builder.shuffle_vector(first, first, _INTS([0] * LANES))


def _call(builder: Any, name: str, result: Any, *values: Any, **options: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    return builder.call(function, values, **options)


def _multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    return _call(builder, f"llvm.fmuladd.v{LANES}f32", _FLOATS, a, b, c)


def _address(builder: Any, data: Any, index: Any, kind: Any = _FLOATS) -> Any:
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def _fit_sine() -> list[float]:
    turns = 0.5 * np.cos(np.linspace(0, np.pi, 64))
    odd = np.polynomial.polynomial.polyfit(turns, np.sin(2 * np.pi * turns), [1, 3, 5, 7, 9])
    return [float(value) for value in odd[1::2]]


_SINE = _fit_sine()
_ARRAY, _INTEGERS = types.float32[::1], types.int32[::1]


@_operation(types.uint64, types.int64)
def at(builder: Any, index: Any) -> Any:
    """An index that is not negative, which spares numba a test at every use."""
    return index


@_operation(_vector, types.float32)
def splat(builder: Any, value: Any) -> Any:
    return _spread(builder, value)


@_operation(_vector, _ARRAY, types.int64)
def splat_pair(builder: Any, data: Any, index: Any) -> Any:
    """The two floats at `index`, eight times over."""
    pair = builder.load(_address(builder, data, index, ir.VectorType(_F32, 2)), align=4)
    return builder.shuffle_vector(pair, pair, _INTS([0, 1] * (LANES // 2)))


@_operation(_vector, _ARRAY, types.int64)
def load(builder: Any, data: Any, index: Any) -> Any:
    return builder.load(_address(builder, data, index), align=4)


@_operation(types.void, _ARRAY, types.int64, _vector)
def store(builder: Any, data: Any, index: Any, value: Any) -> None:
    builder.store(value, _address(builder, data, index), align=4)


@_operation(types.float32, _vector)
def total(builder: Any, value: Any) -> Any:
    name = f"llvm.vector.reduce.fadd.v{LANES}f32"
    return _call(builder, name, _F32, _F32(-0.0), value, fastmath=("reassoc",))


@_operation(_vector, _vector)
def nearest(builder: Any, value: Any) -> Any:
    return _call(builder, f"llvm.rint.v{LANES}f32", _FLOATS, value)


@_operation(_vector, _vector)
def sine(builder: Any, turns: Any) -> Any:
    """The sine of -0.5 to 0.5 turns, to within 7e-6."""
    square = builder.fmul(turns, turns)
    value = _FLOATS([_SINE[-1]] * LANES)
    for coefficient in reversed(_SINE[:-1]):
        value = _multiply_add(builder, value, square, _FLOATS([coefficient] * LANES))
    return builder.fmul(value, turns)


@_operation(_vector, _ARRAY, _vector)
def polynomial(builder: Any, data: Any, x: Any) -> Any:
    """Each lane's own polynomial of `DEGREE`, from vectors of coefficients in falling order."""
    value, *rest = (
        builder.load(_address(builder, data, _I64(n * LANES)), align=4) for n in range(DEGREE + 1)
    )
    for coefficient in rest:
        value = _multiply_add(builder, value, x, coefficient)
    return value


@_operation(_vector, _vector, types.int32, _INTEGERS, types.int64)
def locate(builder: Any, position: Any, length: Any, data: Any, index: Any) -> Any:
    """Store the whole parts, modulo a power of two, and return the fractions."""
    below = _call(builder, f"llvm.floor.v{LANES}f32", _FLOATS, position)
    mask = _spread(builder, builder.sub(length, _I32(1)))
    whole = builder.and_(builder.fptosi(below, _INTS), mask)
    builder.store(whole, _address(builder, data, index, _INTS), align=4)
    return builder.fsub(position, below)


@_operation(_vector, _ARRAY, _INTEGERS, types.int64, _vector)
def interpolate(builder: Any, table: Any, data: Any, index: Any, fraction: Any) -> Any:
    """Read a table of (value, slope) pairs at the places that `locate` found."""
    table, places = builder.bitcast(table, _I64.as_pointer()), builder.gep(data, [index])
    pairs = ir.VectorType(_I64, LANES)(ir.Undefined)
    for lane in range(LANES):
        # Atomic only so that LLVM keeps these loads apart, which is quicker than unpacking one.
        place = builder.load_atomic(builder.gep(places, [_I32(lane)]), "monotonic", 4)
        pair = builder.load(builder.gep(table, [builder.zext(place, _I64)]), align=4)
        pairs = builder.insert_element(pairs, pair, _I32(lane))
    both = builder.bitcast(pairs, ir.VectorType(_F32, 2 * LANES))
    value, slope = (
        builder.shuffle_vector(both, both, _INTS(list(range(half, 2 * LANES, 2))))
        for half in (0, 1)
    )
    return _multiply_add(builder, fraction, slope, value)


def _define(symbol: Any, instruction: str) -> None:
    type_callable(symbol)(lambda _: lambda a, b: _vector if a == b == _vector else None)

    @lower_builtin(symbol, _vector, _vector)  # type: ignore[untyped-decorator]
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*values, flags=("contract",))


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
