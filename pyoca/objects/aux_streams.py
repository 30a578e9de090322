"""The extra streams, such as ["trig"] and ["level"]."""

from collections.abc import Callable

import numpy as np

from pyoca import arrays
from pyoca.engine.base import AuxStream
from pyoca.jit import Floats
from pyoca.objects import nodes

MOST_STREAMS = 4096
_NOTHING = arrays.zeros(0)


class Painter:
    """Draws one lane's events into its streams, and touches them only when something changes."""

    def __init__(self, lane: AuxStream, size: int) -> None:
        self._pulse, self._size = not lane.held, size
        self._tables: list[nodes.Table] = []
        self._addresses = np.zeros(0, np.int64)
        self._double = self._stale = False
        self.nodes: list[nodes.Node] = []

    def widen(self, width: int, mul: nodes.Node) -> list[nodes.Node]:
        """Make sure of `width` streams, and return the new ones."""
        tables = [nodes.Table.take(self._size) for _ in range(width - len(self._tables))]
        fresh = [nodes.scanner(table, mul) for table in tables]
        self._tables += tables
        self.nodes += fresh
        self._double = self._tables[0].samples.itemsize == 8
        self._addresses = np.array([table.address for table in self._tables], np.int64)
        self._stale = True
        return fresh

    def begin(self, current: Callable[[str], Floats], name: str) -> None:
        """Start a block, before the engine runs: wipe what the last one's events left."""
        if self._stale:
            self._stale = False
            values = _NOTHING if self._pulse else current(name)
            nodes.paint(self._addresses, self._double, values, False, 0, self._size)

    def draw(self, offset: int, values: Floats, cell: int | None) -> None:
        self._stale = True
        addresses = self._addresses if cell is None else self._addresses[cell : cell + 1]
        start = max(offset, 0)
        stop = min(start + 1, self._size) if self._pulse else self._size
        nodes.paint(addresses, self._double, values, self._pulse, start, stop)

    def close(self) -> None:
        for table in self._tables:
            table.give_back()
        self._tables, self.nodes, self._addresses = [], [], self._addresses[:0]
