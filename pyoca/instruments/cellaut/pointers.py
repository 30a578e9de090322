"""Pointers for compiled code: to samples by address, into arrays, and to the records of a table.

Slices and views would do, but take numba several times as long to compile.
"""

from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pyoca.jit import Floats


def _at_address(item: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.inttoptr(values[0], context.get_value_type(signature.return_type))

    return intrinsic(lambda _, address: (types.CPointer(item)(types.int64), generate))


floats_at, singles_at = _at_address(types.float64), _at_address(types.float32)


@intrinsic  # type: ignore[untyped-decorator]
def tail(_: Any, array: Any, offset: Any) -> Any:
    """As `array.reshape(-1)[offset:]`, with no length."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.gep(context.make_array(array)(context, builder, values[0]).data, values[1:])

    return types.CPointer(array.dtype)(array, types.int64), generate


def table(record: np.dtype[Any], count: int) -> Floats:
    """Room for records in a unit, whose fields are plain arrays. Python reads it by `.view`."""
    return np.zeros(count * record.itemsize // 8)


def reader(record: np.dtype[Any]) -> Any:
    """A function of a table and an index, which gives that record."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = context.make_array(signature.args[0])(context, builder, values[0]).data
        records = builder.bitcast(words, context.get_value_type(signature.return_type))
        return builder.gep(records, [values[1]])

    kind = numba.from_dtype(record)
    return intrinsic(lambda _, words, index: (kind(words, types.int64), generate))


@intrinsic  # type: ignore[untyped-decorator]
def copy(_: Any, source: Any, target: Any) -> Any:
    """Write one record over another."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        size = context.get_constant(types.int64, source.size)
        cgutils.raw_memmove(builder, values[1], values[0], size, 1)

    return types.void(source, source), generate
