"""pyo's bare nodes, and the tables through which numpy reaches them.

A table frees its buffer even while something reads it, so these tables are never freed. They
return to a pool.
"""

import ctypes
from collections import defaultdict
from typing import Any

import numpy as np
from pyo.lib import _core as core

from pyoca.jit import Array, Floats, kernel

Node = Any

LOUDEST = 1e9  # anything more is as broken as NaN, and would overflow a spectrum


@kernel("void(f8[::1], f4[::1])", "void(f8[::1], f8[::1])")
def write(block: Floats, table: Array) -> None:
    for n in range(block.size):
        table[n] = block[n] if abs(block[n]) < LOUDEST else 0.0


class Table:
    """One block of samples, as a pyo table and as an array."""

    _spare: defaultdict[int, list["Table"]] = defaultdict(list)  # noqa: RUF012

    def __init__(self, size: int) -> None:
        self.node = core.DataTable_base(size)
        self.samples: Array = np.asarray(self.node.getTableStream())
        self.address: int = self.samples.__array_interface__["data"][0]
        self.is_double: bool = self.samples.itemsize == 8
        # Not even the interpreter's last collection may free it before the nodes that read it.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self))

    @classmethod
    def take(cls, size: int) -> "Table":
        try:
            return cls._spare[size].pop()
        except IndexError:
            return cls(size)

    def clear(self) -> None:
        self.node.reset()

    def give_back(self) -> None:
        self.clear()
        self._spare[self.samples.size].append(self)


def playing(node: Node) -> Node:
    node.play()
    return node


def scanner(table: Table, mul: Node | float = 1.0) -> Node:
    return playing(core.TableScan_base(table.node, mul, 0.0))


def caller(function: Any) -> Node:
    """It calls `function` in each block, once it is played."""
    node = core.CallAlways_base(function, None)
    node.stop()
    return node


def constant(value: float = 0.0) -> Node:
    return playing(core.Sig_base(value, 1.0, 0.0))


def mixer(parts: list[Node], gain: float) -> Node:
    return playing(core.Mix_base(parts, gain, 0.0))


def bases(source: Any) -> list[Node]:
    """The bare nodes of a PyoObject, or of one of its streams."""
    return list(source.getBaseObjects()) if hasattr(source, "getBaseObjects") else [source]


def streams(server: Any) -> list[Any]:
    """The server's own list of streams, in the order in which it runs them."""
    return server.getStreams()  # type: ignore[no-any-return]


def belongs(node: Node, server: Any) -> bool:
    """False for a node from before the server was last shut down."""
    return node._getStream() in streams(server)


def move_before(server: Any, reference: Node, stream: Any) -> None:
    server.changeStreamPosition(reference._getStream(), stream)


class Inlet:
    """Copies one stream into a table, each block. Its source can change."""

    def __init__(self, size: int, source: Node | None = None, *, fading: bool = False) -> None:
        self.table = Table.take(size)
        self._fading = fading
        self._silence = constant() if fading else 0.0
        if fading:
            self._switch = playing(core.InputFader_base(self._or_silence(source)))
        else:
            self._switch = constant()
            self._switch.setValue(self._or_silence(source))
        self._sources = [source]
        self.nodes = [self._switch, playing(core.TableFill_base(self._switch, self.table.node))]

    @property
    def is_connected(self) -> bool:
        """Whether it has a source, or may still be fading one out."""
        return any(source is not None for source in self._sources)

    def connect(self, source: Node | None, seconds: float = 0.0) -> list[Node | None]:
        """Return the sources that it lets go of, for the caller to free at a safe moment."""
        old, self._sources = self._sources, [*self._sources[-1:], source][not self._fading :]
        if self._fading:
            self._switch.setInput(self._or_silence(source), seconds)
        else:
            self._switch.setValue(self._or_silence(source))
        return old

    def play(self) -> None:
        for node in self.nodes:
            if not node._getStream().isPlaying():
                node.play()

    def stop(self) -> None:
        for node in self.nodes:
            node.stop()

    def close(self) -> None:
        self.stop()
        self.table.give_back()

    def _or_silence(self, source: Node | None) -> Any:
        return self._silence if source is None else source
