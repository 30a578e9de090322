"""Decide when to analyse the input, and which partials that gives."""

import heapq
import itertools
from collections.abc import Iterator

import numpy as np

from pyoca.dsp.partials import CEILING
from pyoca.engine.base import Engine
from pyoca.engine.clock import NEVER, Clock
from pyoca.engine.controls import is_numeric
from pyoca.engine.values import Values
from pyoca.instruments.conway.listener import Listener
from pyoca.jit import Floats, kernel

_ATTACK, _ANALYSIS, _LAST_ANALYSIS, _TONES = range(4)
_NO_PAIRS = np.zeros((0, 2))
_LOWEST_TONE = 25.0  # Hz
_SHORTEST_GAP = 0.019  # seconds between cues; closer ones would only repeat an analysis
_MOST_SOURCES = 256


@kernel("f8(f8[:, ::1])", allocates=False)
def _strongest(pairs: Floats) -> float:
    best = 0
    for i in range(len(pairs)):
        best = i if pairs[i, 1] > pairs[best, 1] else best
    return float(pairs[best, 0])


@kernel("void(f8[:, ::1], f8[:, ::1])")
def _loudest(pairs: Floats, chosen: Floats) -> None:
    """Loudest first, since a full world drops the last of their tones."""
    is_taken = np.zeros(len(pairs), np.bool_)
    for rank in range(len(chosen)):
        best = -1
        for i in range(len(pairs)):
            if not is_taken[i] and (best < 0 or pairs[i, 1] > pairs[best, 1]):
                best = i
        chosen[rank, 0], chosen[rank, 1], is_taken[best] = pairs[best, 0], pairs[best, 1], True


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
    """Its agenda holds (when, a tie-breaker, what, the pairs to make tones of)."""

    def __init__(self, sr: float, block: Floats) -> None:
        self.listener, self._sr = Listener(sr, block), sr
        self._pulse = Clock()
        self._agenda: list[tuple[int, int, int, Floats]] = []
        self._order = itertools.count()
        self._last_cue = -NEVER
        self._strongest = 0.0

    @property
    def due(self) -> int:
        return min(self._agenda[0][0] if self._agenda else NEVER, self._pulse.due)

    def set_rate(self, rate: float, now: int) -> None:
        self._pulse.set_period(self._sr / rate if rate > 1e-6 else None, now)

    def note_attacks(self, block_start: int) -> None:
        for offset in self.listener.attacks:
            self._plan(block_start + offset, _ATTACK)

    def cue(self, engine: Engine) -> None:
        """Analyse once the window lies wholly after this moment."""
        if engine.now - self._last_cue < _SHORTEST_GAP * self._sr:
            return
        self._last_cue = engine.now
        count, stagger = engine.values["analyses"], engine.controls["stagger"][0] * self._sr
        for index in range(count):
            when = engine.now + self.listener.span + round(index * stagger)
            self._plan(when, _LAST_ANALYSIS if index == count - 1 else _ANALYSIS)

    def note_seeds(self, engine: Engine, pairs: Floats) -> None:
        if len(pairs) and engine.values["tones_from"] == "all":
            self._strongest = _strongest(pairs)
            self._plan_tones(engine, _NO_PAIRS)

    def clear(self) -> None:
        self._agenda.clear()

    def work(self, engine: Engine) -> Iterator[Floats]:
        """Do what is due, and yield the pairs to seed."""
        while self._pulse.due <= engine.now:
            self._pulse.tick()
            if engine.controls["rate"][0]:
                self.cue(engine)
        while self._agenda and self._agenda[0][0] <= engine.now:
            _, _, job, pairs = heapq.heappop(self._agenda)
            if job == _ATTACK:
                self.cue(engine)
            elif job == _TONES:
                pairs = self._tones(engine, pairs)
            else:
                pairs = self._analyse(engine, job == _LAST_ANALYSIS)
            if len(pairs):
                yield pairs

    def plans(self, now: int) -> Values:
        """All but the listener, as JSON data."""
        return {
            "agenda": [
                [when - now, job, pairs.tolist()] for when, _, job, pairs in sorted(self._agenda)
            ],
            "last_cue": max(self._last_cue - now, -(2**52)),
            "pulse": self._pulse.remaining(now) if self._pulse.has_ticked else None,
            "strongest": float(self._strongest),
        }

    def resume(self, plans: Values, now: int) -> None:
        self.clear()
        for wait, job, pairs in plans["agenda"]:
            self._plan(now + wait, job, np.array(pairs, float).reshape(-1, 2))
        self._last_cue, self._strongest = now + plans["last_cue"], plans["strongest"]
        if plans["pulse"] is not None:
            self._pulse.resume(now, plans["pulse"])

    def _plan(self, when: int, job: int, pairs: Floats = _NO_PAIRS) -> None:
        heapq.heappush(self._agenda, (when, next(self._order), job, pairs))

    def _analyse(self, engine: Engine, is_last: bool) -> Floats:
        context = engine.context
        ago = context.block_start + context.block - engine.now
        pairs = self.listener.partials(ago, engine.values["peaks"])
        if len(pairs):
            self._strongest = pairs[0, 0]
            if is_last:
                self._plan_tones(engine, pairs)
        return pairs

    def _plan_tones(self, engine: Engine, pairs: Floats) -> None:
        """Seeds that come together, as a chord does note by note, share their tones."""
        when = engine.now + round(engine.controls["tone_delay"][0] * self._sr)
        is_shared = not len(pairs) and any(
            job == _TONES and abs(due - when) < _SHORTEST_GAP * self._sr
            for due, _, job, _ in self._agenda
        )
        may_sound = engine.controls["tones"][0] or not is_numeric(engine.values["tones"])
        if may_sound and not is_shared:
            self._plan(when, _TONES, pairs)

    def _tones(self, engine: Engine, pairs: Floats) -> Floats:
        if engine.values["tones_from"] == "all":
            seeded = engine.automaton._slots[: engine.automaton._used]
            pairs = np.empty((min(len(seeded), _MOST_SOURCES), 2))
            _loudest(seeded, pairs)
        gain, tones = engine.controls["tones"][0], np.empty((2 * len(pairs), 2))
        count = _combination_tones(pairs, self._strongest, gain, CEILING * self._sr, tones)
        return tones[: count if gain else 0]
