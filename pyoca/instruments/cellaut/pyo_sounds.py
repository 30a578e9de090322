"""Bring pyo's sounds into a sequencer: PyoObjects to gate, and what functions build for a note.

pyo runs its streams in one list. A note is planned in the sequencer's callback, when it is too
late for anything before that. So in its first block a sound runs between that callback and a
second one, which finishes the block. It is then moved ahead of the first, and the second rests.

Freeing a stream that lies before the running one makes pyo skip another. So a finished sound is
first moved back behind the callback, where it is itself what is skipped, and freed a block later.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyoca import arrays
from pyoca.dsp.units import Chain
from pyoca.engine.values import Signal
from pyoca.instruments.cellaut.notes import Note
from pyoca.instruments.cellaut.taps import Tap
from pyoca.objects import adapt, nodes

_MOST_CHANNELS = 64


@dataclass(eq=False)
class _OpenSound:
    source: Any  # the Signal, or the PyoObject that was built
    built: list[nodes.Node]
    inlets: list[nodes.Inlet]
    tap: Tap

    @property
    def nodes(self) -> list[Any]:
        return [*self.built, *(node for inlet in self.inlets for node in inlet.nodes)]


class PyoSounds:
    """Make it just after the `first` callback. `taps` must run before each block.

    `finish` is what the second callback does. It must call `admit`.
    """

    def __init__(
        self, first: nodes.Node, finish: Callable[[], None], streams: int,
        discard: Callable[[object], object],
    ) -> None:  # fmt: skip
        self._server, self._streams, self._discard = first.getServer(), streams, discard
        self._first, self._middle, self._second = first, nodes.constant(), nodes.caller(finish)
        self._middle.stop()
        self.taps = Chain()
        self._new: list[_OpenSound] = []
        self._playing: list[_OpenSound] = []
        self._finished: list[_OpenSound] = []
        self._spare_inlets: list[nodes.Inlet] = []
        self._spare_taps: list[Tap] = []  # never freed, as a voice knows only their addresses

    def open(self, sound: Any, note: Note | None, seconds: float, delay: int) -> Sequence[int]:
        built: list[Any]
        if isinstance(sound, Signal):
            for known in (*self._playing, *self._new):
                if known.source is sound:
                    known.tap.idle = 0
                    return known.tap.addresses
            source, built, parts, delay = sound, [], sound.nodes, 0
        else:
            source, built = self._build(sound, seconds, note)
            parts = nodes.bases(source)
        inlets = [self._inlet(part) for part in parts[:_MOST_CHANNELS]]
        self._new.append(opened := _OpenSound(source, built, inlets, self._tap(inlets, delay)))
        self._move(opened, self._second)
        return opened.tap.addresses

    def free(self) -> None:
        """At the start of the first callback."""
        if self._finished:
            for sound in self._finished:
                self._spare_inlets += sound.inlets
                self._spare_taps.append(sound.tap)
            self._finished = []
            self._link()

    def retire(self) -> None:
        """At the end of the first callback."""
        for sound in [sound for sound in self._playing if sound.tap.idle]:
            self._playing.remove(sound)
            self._finished.append(sound)
            self._stop(sound)
            self._move(sound, self._middle)

    def start(self) -> bool:
        """Have the second callback finish this block, if any sound is new."""
        if self._new:
            self._second.play()
        return bool(self._new)

    def admit(self) -> None:
        self._second.stop()
        for sound in self._new:
            sound.tap.run(0, self._server.getBufferSize())
            self._move(sound, self._first)
        self._playing, self._new = self._playing + self._new, []
        self._link()

    def clear(self) -> None:
        """No voice is left. Any thread that has the engine may call it."""
        self._second.stop()
        for sound in (*self._new, *self._playing, *self._finished):
            self._stop(sound)
            self._spare_inlets += sound.inlets
            self._spare_taps.append(sound.tap)
            self._discard(sound)
        for inlet in self._spare_inlets:
            inlet.close()
        self._new, self._playing, self._finished = [], [], []
        if self._spare_inlets:
            self._discard(self._spare_inlets)
        self._spare_inlets = []
        self._link()

    def close(self) -> None:
        self._discard = lambda _: None  # no block is in progress
        self.clear()
        self._first = self._middle = self._second = None

    def _build(
        self, builder: Any, seconds: float, note: Note | None
    ) -> tuple[Any, list[nodes.Node]]:
        # Streams are listed as they are made, so a new mark parts the old from the new.
        mark = nodes.constant()
        result = builder(seconds, note)
        if not adapt.is_signal(result) or not nodes.bases(result):
            raise TypeError(f"it must return a PyoObject, not {type(result).__name__}")
        streams = nodes.streams(self._server)
        built = streams[streams.index(mark._getStream()) + 1 :]
        return result, [stream.getStreamObject() for stream in built]

    def _inlet(self, source: nodes.Node) -> nodes.Inlet:
        spare = self._spare_inlets
        inlet = spare.pop() if spare else nodes.Inlet(self._server.getBufferSize())
        inlet.connect(source)
        for node in inlet.nodes:
            node.play()
        return inlet

    def _tap(self, inlets: list[nodes.Inlet], delay: int) -> Tap:
        spare = self._spare_taps
        tap = spare.pop() if spare else Tap(self._streams, self._server.getBufferSize())
        arrays.fill(tap.buffers.reshape(-1), 0.0)
        tap.sources = np.array([inlet.table.address for inlet in inlets], np.int64)
        tap.is_double, tap.delay, tap.idle = inlets[0].table.samples.itemsize == 8, delay, 0
        return tap

    def _stop(self, sound: _OpenSound) -> None:
        for node in sound.nodes:  # arithmetic on a lasting object keeps its result alive
            node.stop()
        for inlet in sound.inlets:
            inlet.connect(None)
        if isinstance(sound.source, Signal):  # its streams may run before the callback
            self._discard(sound.source)

    def _move(self, sound: _OpenSound, before: nodes.Node) -> None:
        for node in sound.nodes:
            nodes.move_before(self._server, before, node._getStream())

    def _link(self) -> None:
        self.taps.replace(sound.tap for sound in (*self._playing, *self._finished))
