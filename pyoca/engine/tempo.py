"""The public `tempo`, and the one `grid` of beats that it lays over the host's samples."""

import math
import sys
import threading
from collections import deque
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple, Protocol
from weakref import WeakSet

from pyoca import checks
from pyoca.engine.note_values import NoteValue

SLOWEST, FASTEST = 20, 999  # Ableton Link's range
MOST_BEATS = 64
SOURCES = ("link", "midi")

_NEVER = 2.0**62


class Listener(Protocol):
    def wake(self) -> object: ...


class Host(Protocol):
    """Whoever renders the blocks."""

    def now(self) -> int:
        """The first sample of the block being computed, or else of the next."""

    def ring(self) -> None:
        """Call `grid.catch_up` at the next block boundary, before any object renders."""


class Source(Protocol):
    """Something outside that the grid follows."""

    @property
    def bpm(self) -> float | None:
        """Its tempo, once that is known."""

    def propose(self, bpm: float) -> None: ...

    def close(self) -> None: ...


class _Line(NamedTuple):
    """Beats against samples since the last change. It is replaced whole, for other threads."""

    sample: int
    beat: float
    samples_per_beat: float
    is_running: bool


class Grid:
    """Any thread may read it or `request` a change. Only a block boundary sees it `move`."""

    def __init__(self, sr: float = 48_000.0, bpm: float = 120.0, beats: float = 4) -> None:
        self.sr, self.bpm, self.beats = sr, bpm, beats
        self.bar_origin = 0.0  # a beat on which a bar begins
        self.version = 0  # rises with every change
        self.jumps = 0  # rises when the position itself jumps
        self.listeners: WeakSet[Listener] = WeakSet()
        self.host: Host | None = None
        self._line = _Line(0, 0.0, 60 * sr / bpm, True)
        self._requests: deque[Callable[[int], object]] = deque()

    @property
    def samples_per_beat(self) -> float:
        return self._line.samples_per_beat

    @property
    def is_running(self) -> bool:
        return self._line.is_running

    def now(self) -> int:
        return self.host.now() if self.host else self._line.sample

    def beat_at(self, sample: float) -> float:
        start, beat, length, is_running = self._line
        return beat + (sample - start) / length if is_running else beat

    def sample_at(self, beat: float) -> float:
        """While the grid stands still, a sample that never comes."""
        start, first, length, is_running = self._line
        return start + (beat - first) * length if is_running else _NEVER

    def request(self, change: Callable[[int], object]) -> None:
        """Have `change(sample)` called at the next block boundary."""
        self._requests.append(change)
        if self.host:
            self.host.ring()
        else:
            self.catch_up(self.now())

    def catch_up(self, sample: int) -> None:
        for _ in range(len(self._requests)):
            try:
                change = self._requests.popleft()
            except IndexError:  # with no audio thread, two callers may be here
                return
            change(sample)

    def move(
        self,
        sample: int,
        *,
        bpm: float | None = None,
        beats: float | None = None,
        position: float | None = None,
        bar_origin: float = 0.0,
        is_running: bool | None = None,
    ) -> None:
        """Change from `sample` on. Only a `position` jumps, and takes a `bar_origin`."""
        is_running = self.is_running if is_running is None else is_running
        bpm, beats = bpm or self.bpm, beats or self.beats
        if position is None and (bpm, beats, is_running) == (self.bpm, self.beats, self.is_running):
            return
        if position is None:
            position = self.beat_at(sample)
            if beats != self.beats:
                self.bar_origin = self._first_bar_line(position, beats)
        else:
            self.bar_origin = bar_origin
            self.jumps += 1
        self.bpm, self.beats = bpm, beats
        self._line = _Line(sample, position, 60 * self.sr / bpm, is_running)
        self.version += 1
        for listener in self._listening():
            listener.wake()

    def restart(self, sr: float, host: Host | None = None) -> None:
        """A new host begins: its sample 0 is beat 0."""
        self.catch_up(self._line.sample)
        self.sr, self.host = sr, host
        self.move(0, position=0.0)

    def _first_bar_line(self, position: float, beats: float) -> float:
        """The present bar takes the new length. If it is longer already, it ends with this beat."""
        bars = math.floor((position - self.bar_origin) / self.beats + 1e-9)
        start = self.bar_origin + bars * self.beats
        return start if position - start <= beats else start + math.ceil(position - start)

    def _listening(self) -> list[Listener]:
        while True:
            try:
                return list(self.listeners)
            except RuntimeError:  # another thread added one meanwhile
                continue


class Tempo:
    """The tempo that every note value follows.

    Example:
        >>> tempo.bpm, tempo.beats = 124, 4
        >>> hats = CellAut(["hat"], time="1/16", steps=16, init="euclid 5 16").out()
    """

    __slots__ = ("_beats", "_bpm", "_latency", "_source", "_switching", "_sync")

    def __init__(self) -> None:
        self._bpm, self._beats = grid.bpm, grid.beats
        self._latency = 0.0
        self._sync: str | None = None
        self._source: Source | None = None
        self._switching = threading.Lock()

    @property
    def bpm(self) -> float:
        """Quarter notes in a minute, from 20 to 999."""
        source = self._source
        return (source and source.bpm) or self._bpm

    @bpm.setter
    def bpm(self, value: float) -> None:
        self._bpm = check_bpm(value)
        if source := self._source:
            source.propose(self._bpm)
        else:
            self._request(lambda sample: grid.move(sample, bpm=self._bpm))

    @property
    def beats(self) -> float:
        """Quarter notes in a bar. 3.5 is a bar of 7/8."""
        return self._beats

    @beats.setter
    def beats(self, value: float) -> None:
        self._beats = check_beats(value)
        self._request(lambda sample: grid.move(sample, beats=self._beats))

    @property
    def position(self) -> float:
        """The beats since the server was booted. Assign it to jump."""
        _find_host()
        return grid.beat_at(grid.now())

    @position.setter
    def position(self, value: float) -> None:
        position = checks.number("position", value, 0, 1e9)
        if self._sync:
            raise ValueError(f"position follows {self._sync}: set sync to None first")
        self._request(partial(grid.move, position=position))

    @property
    def sync(self) -> str | None:
        """None, "link" to join Ableton Link, or "midi" to follow MIDI clock."""
        return self._sync

    @sync.setter
    def sync(self, value: str | None) -> None:
        name = check_sync(value)
        with self._switching:
            if name == self._sync:
                return
            self._bpm = self.bpm
            new = name and import_module(f"pyoca.objects.{name}_sync").follow(self._bpm)
            old, self._source, self._sync = self._source, new or None, name
            if old:
                old.close()
                self._request(lambda sample: grid.move(sample, bpm=self._bpm, is_running=True))

    @property
    def latency(self) -> float:
        """Seconds by which to play ahead of what `sync` follows, to make up for a sound card."""
        return self._latency

    @latency.setter
    def latency(self, value: float) -> None:
        self._latency = checks.number("latency", value, -1, 1)

    def __setattr__(self, name: str, value: Any) -> None:
        public = ("bpm", "beats", "position", "sync", "latency")
        if name not in public and name not in self.__slots__:
            hint = checks.suggestion(name, public) or f": it has {', '.join(public)}"
            raise AttributeError(f"tempo has no {name!r}{hint}")
        super().__setattr__(name, value)

    def __repr__(self) -> str:
        follows = f", following {self._sync}" if self._sync else ""
        return f"<tempo: {self.bpm:g} BPM, {self.beats:g} beats in a bar{follows}>"

    def _request(self, change: Callable[[int], object]) -> None:
        _find_host()
        grid.request(change)


def check_bpm(value: Any) -> float:
    return checks.number("bpm", value, SLOWEST, FASTEST)


def check_beats(value: Any) -> float:
    beats = checks.number("beats", value, 1, MOST_BEATS)
    if not (2 * beats).is_integer():
        raise ValueError(checks.refusal("beats", "a whole number, or a half such as 3.5", value))
    return int(beats) if beats.is_integer() else beats


def check_sync(value: Any) -> str | None:
    name = checks.choice("sync", "none" if value is None else value, (*SOURCES, "none", "off"))
    return name if name in SOURCES else None


def seconds(length: float | NoteValue) -> float:
    """A length in seconds, at the tempo that was last set."""
    return length.beats(tempo.beats) * 60 / tempo.bpm if isinstance(length, NoteValue) else length


def _find_host() -> None:
    """A pyo server may be running, though no instrument has met it yet."""
    if "pyo" in sys.modules:
        import_module("pyoca.objects.transport").find_server()


grid = Grid()
tempo = Tempo()
