"""Bring pyo's sounds into a sequencer: PyoObjects to gate, and what functions build for a note.

They run between the sequencer's two callbacks, so that a note is heard in the block it starts in.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyoca import arrays
from pyoca.engine.values import Signal
from pyoca.jit import Floats
from pyoca.objects import adapt, nodes

_MOST_CHANNELS = 64


class PyoSound:
    def __init__(self, inlets: list[nodes.Inlet], streams: int, owned: list[Any]) -> None:
        self.inlets, self.owned, self.users = inlets, owned, 0
        self._streams = streams

    def use(self) -> "PyoSound":
        self.users += 1
        return self

    def close(self) -> None:
        self.users -= 1

    def read(self, stream: int) -> Floats:
        """Channels repeat if they are too few, and are mixed if they are too many."""
        first, *others = self.inlets[stream % len(self.inlets) :: self._streams]
        block = np.empty(first.table.samples.size)
        nodes.read(first.table.samples, block)
        for inlet in others:
            more = np.empty(block.size)
            nodes.read(inlet.table.samples, more)
            arrays.add_into(more, block, 1.0)
        return block


class PyoSounds:
    """Create it between the two callbacks. All but `close` runs inside the first."""

    def __init__(self, server: Any, streams: int, discard: Callable[[object], object]) -> None:
        self._server, self._streams, self._discard = server, streams, discard
        self._open: list[tuple[PyoSound, Any]] = []
        self._spare: list[nodes.Inlet] = []
        # Built sounds are put before the first mark, and inlets between the two.
        self._marks = [nodes.constant(), nodes.constant()]
        for mark in self._marks:
            mark.stop()

    def open(self, sound: Any, seconds: float) -> PyoSound:
        owned: list[Any] = []
        if isinstance(sound, Signal):
            parts = sound.nodes
        else:
            result, owned = self._build(sound, seconds)
            parts, owned = nodes.bases(result), [*owned, result]
        tap = PyoSound([self._inlet(part) for part in parts[:_MOST_CHANNELS]], self._streams, owned)
        self._open.append((tap, sound))
        return tap

    def release(self, playing: list[Any]) -> None:
        """Free what no voice reads. `playing` are the sequencer's present sounds."""
        if all(tap.users for tap, _ in self._open):
            return
        done = [entry for entry in self._open if not entry[0].users]
        self._open = [entry for entry in self._open if entry[0].users]
        for tap, sound in done:
            if not any(sound is other for other in playing):
                self._discard(sound)  # its streams may run before this callback
            for inlet in tap.inlets:
                inlet.connect(None)
                inlet.stop()
            self._spare += tap.inlets
            for node in tap.owned[:-1]:  # arithmetic on a lasting object keeps its result alive
                node.stop()

    def close(self) -> None:
        for tap, _ in self._open:
            tap.users = 0
        self.release([sound for _, sound in self._open])
        for inlet in self._spare:
            inlet.close()
        self._spare, self._marks = [], []

    def _build(self, builder: Any, seconds: float) -> tuple[Any, list[nodes.Node]]:
        # Streams are numbered as they are made, so a new mark parts the old from the new.
        mark = nodes.constant()
        result = builder(seconds)
        if not adapt.is_signal(result) or not nodes.bases(result):
            raise TypeError(f"it must return a PyoObject, not {type(result).__name__}")
        streams = nodes.streams(self._server)
        built = streams[streams.index(mark._getStream()) + 1 :]
        owned = [stream.getStreamObject() for stream in built]
        for stream in built:
            nodes.move_before(self._server, self._marks[0], stream)
        return result, owned

    def _inlet(self, source: nodes.Node) -> nodes.Inlet:
        if not self._spare:
            self._spare.append(nodes.Inlet(self._server.getBufferSize()))
            for node in self._spare[0].nodes:
                nodes.move_before(self._server, self._marks[1], node._getStream())
        inlet = self._spare.pop()
        inlet.connect(source)
        for node in inlet.nodes:
            node.play()
        return inlet
