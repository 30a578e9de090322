"""Decide when to analyse the input, and which partials that gives."""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from pyoca.dsp.partials import CEILING
from pyoca.engine.clock import NEVER, Clock
from pyoca.instruments.conway.listener import Listener
from pyoca.jit import Floats, kernel

_LOWEST_TONE = 25.0  # Hz
_SHORTEST_GAP = 0.019  # seconds between cues; closer ones would only repeat an analysis


@kernel("i8(f8[:, ::1], f8, f8, f8, f8[:, ::1])")
def _combination_tones(
    pairs: Floats, strongest: float, gain: float, highest: float, tones: Floats
) -> int:
    count = 0
    for i in range(len(pairs)):
        for frequency in (pairs[i, 0] + strongest, abs(pairs[i, 0] - strongest)):
            if pairs[i, 0] != strongest and _LOWEST_TONE < frequency < highest:
                tones[count, 0], tones[count, 1] = frequency, gain * pairs[i, 1]
                count += 1
    return count


class Seeder:
    """It reads the instrument's own `values` and `controls`."""

    def __init__(self, sr: float, values: dict[str, Any], controls: dict[str, list[float]]) -> None:
        self._sr, self._values, self._controls = sr, values, controls
        self._listener = Listener(sr)
        self._pulse = Clock()
        # When, a tie-breaker, and then pairs to make tones of, or whether an analysis is the last.
        self._agenda: list[tuple[int, int, Floats | bool]] = []
        self._order = itertools.count()
        self._last_cue = -NEVER
        self._strongest = 0.0

    def set_rate(self, now: int) -> None:
        rate = self._controls["rate"][0]
        self._pulse.set_period(self._sr / rate if rate > 1e-6 else None, now)

    def room(self, now: int) -> int:
        """How many samples `hear` may take."""
        due = self._agenda[0][0] if self._agenda else NEVER
        return max(1, min(self._listener.until_hop, due - now, self._pulse.due - now))

    def cue(self, now: int) -> None:
        """Analyse once the window lies wholly after this moment."""
        if now - self._last_cue < _SHORTEST_GAP * self._sr:
            return
        self._last_cue = now
        count, stagger = self._values["analyses"], self._controls["stagger"][0] * self._sr
        for index in range(count):
            self._plan(now + self._listener.span + round(index * stagger), index == count - 1)

    def clear(self) -> None:
        self._agenda.clear()

    def hear(self, block: Floats, now: int) -> Iterator[Floats]:
        """Take the samples that end at `now`, and yield the pairs to seed."""
        floor = 10 ** (self._controls["threshold"][0] / 20)
        if self._listener.hear(block, floor) and self._values["attacks"]:
            self.cue(now)
        while self._pulse.due <= now:
            self._pulse.tick()
            if self._controls["rate"][0]:
                self.cue(now)
        while self._agenda and self._agenda[0][0] <= now:
            job = heapq.heappop(self._agenda)[2]
            pairs = self._analyse(floor, now, job) if isinstance(job, bool) else self._tones(job)
            if len(pairs):
                yield pairs

    def _plan(self, when: int, job: Floats | bool) -> None:
        heapq.heappush(self._agenda, (when, next(self._order), job))

    def _analyse(self, floor: float, now: int, is_last: bool) -> Floats:
        pairs = self._listener.partials(floor, self._values["peaks"])
        if len(pairs):
            self._strongest = pairs[0, 0]
            if is_last and self._controls["tones"][0]:
                self._plan(now + round(self._controls["tone_delay"][0] * self._sr), pairs)
        return pairs

    def _tones(self, pairs: Floats) -> Floats:
        tones, gain = np.empty((2 * len(pairs), 2)), self._controls["tones"][0]
        count = _combination_tones(pairs, self._strongest, gain, CEILING * self._sr, tones)
        return tones[: count if gain else 0]
