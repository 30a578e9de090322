"""The streams that others listen to. They pass from a named object to the one that replaces it."""

import sys
from typing import Any

from pyoca.engine.controls import is_numeric, numbers
from pyoca.engine.events import AuxStream
from pyoca.engine.values import Signal, Values
from pyoca.objects import nodes
from pyoca.objects.adapt import Inverse
from pyoca.objects.aux_streams import MOST_STREAMS, Painter


class Outlet:
    """`painters` is replaced and never changed, so the audio thread sees each version whole."""

    def __init__(self, size: int) -> None:
        self._size = size
        self.tables: list[nodes.Table] = []
        self.scanners: list[nodes.Node] = []
        self.painters: dict[str, Painter] = {}
        # A stream that is built after play(dur) has no duration. This has, and silences it.
        self._running = nodes.constant(1.0)

    @property
    def first(self) -> nodes.Node:
        """Whatever writes to the tables must run before this node."""
        return self._running

    @property
    def extras(self) -> list[nodes.Node]:
        """Its nodes besides `scanners`."""
        return [self._running, *(node for each in self.painters.values() for node in each.nodes)]

    def widen(self, streams: int) -> None:
        for _ in range(streams - len(self.tables)):
            self.tables.append(nodes.Table.take(self._size))
            self.scanners.append(nodes.scanner(self.tables[-1]))

    def extra(self, name: str, stream: AuxStream, cells: int) -> list[nodes.Node]:
        width = cells if stream.per_cell else 1
        if width > MOST_STREAMS:
            raise ValueError(f"[{name!r}] takes at most {MOST_STREAMS} cells, not {width}")
        old = self.painters.get(name)
        tables, scanners = (old.tables, old.nodes) if old else ([], [])
        if fresh := [nodes.Table.take(self._size) for _ in range(width - len(tables))]:
            tables += fresh
            scanners += [nodes.scanner(table, self._running) for table in fresh]
            self.painters = {**self.painters, name: Painter(stream, tables, scanners)}
        return scanners[:width]

    def scale(self, values: Values) -> None:
        """Apply what a player leaves to its host: a signal for `mul` or `add`."""
        mul, add = values["mul"], values["add"]
        self._set(
            "setDiv" if isinstance(mul, Inverse) else "setMul", 1.0 if is_numeric(mul) else mul
        )
        add = 0.0 if is_numeric(mul) and is_numeric(add) else add
        self._set("setSub" if isinstance(add, Inverse) else "setAdd", add)

    def clear(self) -> None:
        for table in self.tables:
            table.clear()

    def is_held(self) -> bool:
        """Whether anything else holds one of its streams."""
        lists = self.scanners, *(painter.nodes for painter in self.painters.values())
        return max(map(_most_references, lists)) > _IN_A_LIST

    def close(self) -> None:
        for table in self.tables:
            table.give_back()
        for painter in self.painters.values():
            for table in painter.tables:
                table.give_back()
            painter.nodes.clear()
        self.tables, self.scanners, self.painters, self._running = [], [], {}, None

    def _set(self, setter: str, value: Any) -> None:
        count = len(self.scanners)
        items = value.nodes if isinstance(value, Signal) else numbers(value, 0, count)
        for index in range(count):
            getattr(self.scanners[index], setter)(items[index % len(items)])


def _most_references(things: list[Any]) -> int:
    return max(map(sys.getrefcount, things), default=0)


_IN_A_LIST = _most_references([object()])
