"""Carry blocks between pyo's tables and a player, inside its one compiled call."""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numba.np.arrayobj import populate_array

from pyoca.dsp.units import FloatRows, Unit
from pyoca.jit import Floats, Longs, helper
from pyoca.objects.nodes import LOUDEST, Table


def addresses(tables: list[Table]) -> Longs:
    return np.array([table.address for table in tables], np.int64)


@intrinsic  # type: ignore[untyped-decorator]
def array_at(_: Any, address: Any, size: Any, dtype: Any) -> Any:
    """numba's `carray`, for kernels that count no references."""
    kind = types.Array(dtype.instance_type, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array, item = context.make_array(kind)(context, builder), context.get_data_type(kind.dtype)
        step = context.get_constant(types.intp, context.get_abi_sizeof(item))
        data = builder.inttoptr(values[0], item.as_pointer())
        populate_array(array, data, [values[1]], [step], step, meminfo=None)
        return array._getvalue()

    return kind(types.int64, types.int64, dtype), generate


@helper
def _tame(sample: float) -> float:
    return sample if abs(sample) < LOUDEST else 0.0


class Reader(Unit):
    _address: int
    _is_double: bool
    _block: Floats

    def __init__(self, table: Table, block: Floats) -> None:
        self._address, self._is_double, self._block = table.address, table.is_double, block

    def run(self, start: int, stop: int) -> None:
        block = self._block
        doubles = array_at(self._address, stop, np.float64)
        singles = array_at(self._address, stop, np.float32)
        if self._is_double:
            for n in range(stop):
                block[n] = _tame(doubles[n])
        else:
            for n in range(stop):
                block[n] = _tame(singles[n])


class Writer(Unit):
    """Rows repeat if the tables outnumber them.

    Attributes:
        is_plain: If not, it fades, and multiplies each row by its `gains`.
        adds: How many of the tables hold another object's block, which is to be heard too.
    """

    is_plain: bool
    adds: int
    weight: float
    gains: Floats
    _rows: FloatRows
    _addresses: Longs
    _is_double: bool
    _from: float
    _to: float
    _faded: int
    _fade_length: int

    def __init__(self, rows: Floats, tables: list[Table]) -> None:
        self._rows, self._addresses = rows, addresses(tables)
        self._is_double = any(table.is_double for table in tables)
        self.gains = np.ones(len(rows))
        self.set_weight(1.0)

    @property
    def table_count(self) -> int:
        return self._addresses.size

    @property
    def is_fading(self) -> bool:
        return self._faded < self._fade_length

    def set_weight(self, weight: float) -> None:
        self.weight = weight
        self.fade(weight, 0, 0)
        self.is_plain = weight == 1 and not self.adds

    def fade(self, weight: float, wait: int, samples: int) -> None:
        """`wait` counts from the beginning of the next block that is written."""
        self._from, self._to, self._faded, self._fade_length = self.weight, weight, -wait, samples
        self.is_plain = False

    def run(self, start: int, stop: int) -> None:
        for index in range(self._addresses.size):
            row = self._rows[index % len(self._rows)]
            doubles = array_at(self._addresses[index], stop, np.float64)
            singles = array_at(self._addresses[index], stop, np.float32)
            if self.is_plain and not self._is_double:
                for n in range(stop):
                    singles[n] = _tame(row[n])
                continue
            for n in range(stop):
                x = min(max((self._faded + n + 1) / max(self._fade_length, 1), 0.0), 1.0)
                self.weight = self._from + (self._to - self._from) * x * x * (3 - 2 * x)
                sample = _tame(row[n] * self.weight * self.gains[index % len(self._rows)])
                if self._is_double:
                    doubles[n] = sample + (doubles[n] if index < self.adds else 0.0)
                else:
                    singles[n] = sample + (singles[n] if index < self.adds else 0.0)
        self._faded += stop
