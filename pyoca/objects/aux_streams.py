"""The extra streams, such as ["trig"] and ["level"]."""

import numpy as np

from pyoca.dsp.units import Unit, compiled
from pyoca.engine.events import AuxStream
from pyoca.jit import Floats, Longs, helper
from pyoca.objects import nodes, transfer

MOST_STREAMS = 4096


@helper
def _fill(painter: "Painter", cell: int, value: float, start: int, stop: int) -> None:
    doubles = transfer.array_at(painter.addresses[cell], stop, np.float64)
    singles = transfer.array_at(painter.addresses[cell], stop, np.float32)
    for n in range(start, stop):
        if painter.is_double:
            doubles[n] = value
        else:
            singles[n] = value


class Painter(Unit):
    """Draws one stream's events into its tables. `run` wipes what the last block's have left."""

    addresses: Longs
    is_double: bool
    _is_held: bool
    _size: int
    _values: Floats
    _is_stale: bool

    def __init__(self, stream: AuxStream, tables: list[nodes.Table], scanners: list[nodes.Node]):
        self.stream, self.tables, self.nodes = stream, tables, scanners
        self.addresses, self.is_double = transfer.addresses(tables), tables[0].is_double
        self._is_held, self._size = stream.held, tables[0].samples.size
        self._values, self._is_stale = np.zeros(len(tables)), True

    @compiled("void(i8, f8[::1], i8)")
    def draw(self, offset: int, values: Floats, cell: int) -> None:
        """For one cell, or with -1 for all. Those that the values do not reach get 0."""
        self._is_stale, start = True, min(max(offset, 0), self._size - 1)
        first, last = (0, self._values.size) if cell < 0 else (cell, cell + 1)
        for i in range(first, min(last, self._values.size)):
            value = values[i - first] if i - first < values.size else 0.0
            if self._is_held:
                self._values[i] = value
                _fill(self, i, value, start, self._size)
            elif value > 0:
                _fill(self, i, 1.0, start, start + 1)

    def run(self, start: int, stop: int) -> None:
        if self._is_stale:
            self._is_stale = False
            for i in range(self._values.size):
                _fill(self, i, self._values[i], 0, stop)
