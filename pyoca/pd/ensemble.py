"""Keeps boxes of one tempo on one grid, though each has its own process and its own start.

A box calls out its place when it begins, when its tempo changes, and now and then. Pd passes
the call to the other boxes. Whichever has had that tempo longest stays, and the others move.
"""

import struct
from collections.abc import Callable
from typing import NamedTuple

from pyoca.engine.tempo import grid, tempo
from pyoca.pd import wire

_CALL_TICKS = 1024
_NEAR = 0.01  # samples
_FORMAT = struct.Struct("<?qdddd")


class Place(NamedTuple):
    """The first three fields are its rank.

    Attributes:
        is_chosen: Whether its tempo was ever set. A box that merely has the default yields.
        age: Ticks since then.
    """

    is_chosen: bool
    age: int
    position: float
    bpm: float
    beats: float
    bar_origin: float

    def after(self, ticks: int) -> "Place":
        beats = ticks * wire.BLOCK * self.bpm / (60 * grid.sr)
        return self._replace(age=self.age + ticks, position=self.position + beats)


class Ensemble:
    """Ticks are counted as Pd plays them, so boxes of different latencies are in step too."""

    def __init__(self, call: Callable[[list[float]], None]) -> None:
        self._call = call
        self._bpm, self._is_chosen, self._since = grid.bpm, False, 0
        self._next_call = 0
        self._heard: list[tuple[int, Place]] = []

    def hear(self, tick: int, numbers: wire.Message) -> None:
        """Another box's place at the start of that tick."""
        self._heard.append((tick, Place(*_FORMAT.unpack_from(wire.as_bytes(numbers)))))

    def ask(self) -> None:
        """Before it begins, have the others tell their places."""
        grid.catch_up(grid.now())
        self._send(Place(False, -(2**32), -1, grid.bpm, grid.beats, 0))

    def begin(self, tick: int) -> None:
        self._since = tick
        grid.catch_up(grid.now())

    def follow(self, tick: int) -> None:
        """Before the block that Pd will play in that tick."""
        if self._heard:
            grid.catch_up(grid.now())
        if grid.bpm != self._bpm:
            self._bpm, self._is_chosen, self._since, self._next_call = grid.bpm, True, tick, tick
        while self._heard:
            then, place = self._heard.pop(0)
            if place.bpm == grid.bpm and not tempo.sync:
                self._meet(tick, place.after(tick - then))
        if tick >= self._next_call and not tempo.sync:
            self._next_call = tick + _CALL_TICKS
            self._send(self._place(tick).after(1))  # it leaves Pd when the block has been played

    def _meet(self, tick: int, other: Place) -> None:
        own = self._place(tick)
        is_apart = abs(other.position - own.position) * grid.samples_per_beat > _NEAR
        same_bars = other.beats != own.beats or other.bar_origin == own.bar_origin
        if other[:3] > own[:3]:
            self._is_chosen, self._since = other.is_chosen, tick - other.age
            if is_apart or not same_bars:
                origin = other.bar_origin if other.beats == own.beats else own.bar_origin
                grid.move(grid.now(), position=other.position)
                grid.bar_origin = origin
        elif is_apart or not same_bars:
            self._next_call = tick

    def _place(self, tick: int) -> Place:
        rank = self._is_chosen, tick - self._since, grid.beat_at(grid.now())
        return Place(*rank, grid.bpm, grid.beats, grid.bar_origin)

    def _send(self, place: Place) -> None:
        self._call(wire.as_numbers(_FORMAT.pack(*place)))
