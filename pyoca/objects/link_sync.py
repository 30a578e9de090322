"""`tempo.sync = "link"`: share the tempo and the place in the bar through Ableton Link."""

import asyncio
import atexit
import threading
import time
from collections import deque
from concurrent.futures import Future
from typing import Any, NamedTuple

from pyoca.engine.steering import Offset, steer
from pyoca.engine.tempo import grid, tempo
from pyoca.objects import transport

_POLL = 0.005  # seconds
_STEER = 0.02
_SLOWEST_READING = 0.0002


class Reading(NamedTuple):
    seconds: float  # by `time.perf_counter`
    beat: float
    bpm: float
    beats: float


class LinkSync:
    """Link takes locks, so a thread of its own reads it, and the audio thread only the readings."""

    def __init__(self, link_class: Any, bpm: float) -> None:
        self.bpm: float | None = bpm
        self._reading: Reading | None = None
        self._proposals: deque[float] = deque()
        self._offset = Offset()  # of `time.perf_counter` from the server's time
        self._steered = 0.0, 0.0  # when, and to what tempo
        self._is_closed = False
        joined: Future[None] = Future()
        self._thread = threading.Thread(
            target=lambda: self._run(link_class, bpm, joined), name="pyoca link", daemon=True
        )
        self._thread.start()
        joined.result()
        atexit.register(self.close)

    def propose(self, bpm: float) -> None:
        self._proposals.append(bpm)
        self.bpm = bpm

    def close(self) -> None:
        atexit.unregister(self.close)
        transport.unfollow(self)
        self._is_closed = True
        self._thread.join(2)

    def hear(self, server: Any, message: tuple[int, int, int]) -> None:
        pass

    def begin_block(self, now: int, size: int) -> None:
        wall, reading, seconds = time.perf_counter(), self._reading, now / grid.sr
        offset = self._offset.update(wall, wall - seconds)
        if reading is None or reading.beats != grid.beats:
            return
        if 0 <= seconds - self._steered[0] < _STEER and reading.bpm == self._steered[1]:
            return
        self._steered = seconds, reading.bpm
        # What is computed now is heard a block later, at the soonest.
        heard = seconds + offset + size / grid.sr + tempo.latency
        theirs = reading.beat + (heard - reading.seconds) * reading.bpm / 60
        steer(grid, now, _nearest(theirs, grid.beat_at(now)), reading.bpm, _STEER + size / grid.sr)

    def _run(self, link_class: Any, bpm: float, joined: Future[None]) -> None:
        try:
            link = asyncio.run(_join(link_class, bpm))
        except Exception as error:
            joined.set_exception(error)
            return
        joined.set_result(None)
        while not self._is_closed:
            self._read(link)
            time.sleep(_POLL)
        link.enabled = False

    def _read(self, link: Any) -> None:
        while self._proposals:
            link.tempo = self._proposals.popleft()
        link.quantum = beats = tempo.beats
        before, beat, bpm, after = time.perf_counter(), link.beat, link.tempo, time.perf_counter()
        if after - before < _SLOWEST_READING and not self._proposals:
            self._reading, self.bpm = Reading(before, beat, bpm, beats), bpm


async def _join(link_class: Any, bpm: float) -> Any:
    """aalink can only be made inside an event loop."""
    link = link_class(bpm)
    link.quantum = tempo.beats
    link.request_beat(tempo.position - grid.bar_origin)  # with no peer, nothing then jumps
    link.enabled = True
    return link


def _nearest(theirs: float, ours: float) -> float:
    """The beat near ours that has their place in the bar. Link shares no count of bars."""
    error = (theirs - (ours - grid.bar_origin) + grid.beats / 2) % grid.beats - grid.beats / 2
    return ours + error + (grid.beats if ours + error < -1 / 4 else 0)


def follow(bpm: float) -> LinkSync:
    try:
        from aalink import Link
    except ImportError:
        raise ImportError("sync 'link' needs aalink: pip install 'pyoca[link]'") from None
    transport.find_server()
    source = LinkSync(Link, bpm)
    transport.follow(source)
    return source
