"""Follow MIDI clock: its pulses, start, stop, continue and song position."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from pyoca.engine.steering import steer
from pyoca.engine.tempo import FASTEST, SLOWEST, Grid

_POSITION, _PULSE, _START, _CONTINUE, _STOP = 0xF2, 0xF8, 0xFA, 0xFB, 0xFC
_PER_BEAT = 24
_GONE = 0.3  # seconds with no pulse
_MEMORY = 96  # pulses
_LEAST_DOUBT = 0.001  # seconds


class Arrival(NamedTuple):
    """When a message came, in seconds. Only the wall's clock goes on through a dropout."""

    audio: float
    wall: float


class PulseTracker:
    """A least-squares line through the recent pulses, which forgets when the tempo changes."""

    def __init__(self) -> None:
        self.time = -math.inf  # of the last pulse, without its jitter
        self.period: float | None = None
        self._seen = 0
        self._jitter = _LEAST_DOUBT
        self._raw = self._interval = self._wall = 0.0
        self._misses: list[float] = []  # the errors of the last pulses, if they were off the line

    def begin(self, arrival: Arrival) -> None:
        self.time = self._raw = arrival.audio
        self._wall, self._seen, self._misses = arrival.wall, 1, []

    def add(self, arrival: Arrival) -> int:
        """Take the next pulse, and return how many before it turn out to have been lost."""
        doubt = self._doubt(arrival.audio)
        period = self.period or 0.0
        self.time += period
        error = arrival.audio - self.time
        if self._seen >= 4 and abs(error) > doubt:
            before = self._misses[-1] if self._misses else 0.0
            self._misses.append(error)
            growth = abs(error) - abs(before)
            if error * before <= 0 or growth < -doubt / 2:  # a late pulse, or those it held up
                return 0
            if abs(error) > 2 * doubt and growth < doubt / 2:  # a dropout: the tempo is the same
                lost = round((arrival.wall - self._wall) / period) - len(self._misses)
                self.time, self._wall, self._misses = arrival.audio, arrival.wall, []
                return max(lost, 0)
            if growth > 2 * doubt:  # a leap: only the last interval tells the tempo
                self._seen, error, period, self.time = 1, 0.0, self._interval, arrival.audio
            else:
                self._seen = max(2, self._seen // 8)
        n = self._seen = min(self._seen + 1, _MEMORY)
        self.time += error * (4 * n - 2) / (n * (n + 1))
        period += error * 6 / (n * (n + 1))
        self.period = min(max(period, 60 / _PER_BEAT / FASTEST), 60 / _PER_BEAT / SLOWEST)
        self._wall, self._misses = arrival.wall, []
        return 0

    def _doubt(self, seconds: float) -> float:
        """How far from the line jitter alone can put a pulse."""
        doubt, interval = max(_LEAST_DOUBT, 2 * self._jitter), seconds - self._raw
        if self._seen >= 2:
            self._jitter += (min(abs(interval - self._interval), 2 * doubt) - self._jitter) / 24
        self._raw, self._interval = seconds, interval
        return doubt


class MidiClock:
    """Moves a grid, so it must be called at block boundaries. `now` is the boundary's sample."""

    def __init__(self, grid: Grid) -> None:
        self.bpm: float | None = None
        self._grid, self._tracker = grid, PulseTracker()
        self._next: int | None = None  # the number in the song of the next pulse
        self._is_cued = self._is_pulsing = False

    def hear(self, message: Sequence[int], arrival: Arrival, now: int, latency: float) -> None:
        status = message[0]
        if status == _PULSE:
            self._pulse(arrival, now, latency)
        elif status == _START:
            self._next, self._is_cued = 0, True
        elif status == _CONTINUE:
            self._is_cued = True
        elif status == _STOP:
            self._is_cued = False
            self._grid.move(now, is_running=False)
        elif status == _POSITION and len(message) >= 3:
            self._next = (message[1] + 128 * message[2]) * _PER_BEAT // 4
            self._is_cued |= self._grid.is_running and self._is_pulsing

    def check(self, now: int) -> None:
        """If the pulses have ceased, go on at their last tempo."""
        if self._is_pulsing and abs(now / self._grid.sr - self._tracker.time) > _GONE:
            self._is_pulsing = False
            self._grid.move(now, bpm=self.bpm)
            if self._grid.is_running and not self._is_cued:
                self._next = None

    def _pulse(self, arrival: Arrival, now: int, latency: float) -> None:
        grid, tracker, lost = self._grid, self._tracker, 0
        if self._is_pulsing and not self._is_cued:
            lost = tracker.add(arrival)
            self.bpm = tracker.period and 60 / _PER_BEAT / tracker.period
        else:
            tracker.begin(arrival)
        self._is_pulsing = True
        if not (grid.is_running or self._is_cued):  # many devices pulse while they stand still
            grid.move(now, bpm=self.bpm)
            return
        bpm, due = self.bpm or grid.bpm, (tracker.time - latency) * grid.sr
        pulse = round(grid.beat_at(due) * _PER_BEAT) if self._next is None else self._next + lost
        self._next = pulse + 1
        if self._is_cued:  # a first beat that is overdue is played late, and not left out
            self._is_cued = False
            grid.move(max(now, round(due)), bpm=bpm, position=pulse / _PER_BEAT, is_running=True)
        else:
            beat = pulse / _PER_BEAT + (now - due) / grid.sr * bpm / 60
            steer(grid, now, beat, bpm, 60 / _PER_BEAT / bpm)
