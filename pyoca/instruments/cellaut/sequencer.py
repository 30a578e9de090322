"""Turn generations into notes."""

import heapq
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pyoca import arrays
from pyoca.engine.pitch import hertz
from pyoca.instruments.cellaut.spec import DYNAMICS, NOTES
from pyoca.jit import Floats, Ints, kernel

_LIVE, _BIRTHS, _DEATHS, _TIED = range(4)
_BY_LEVEL, _BY_AGE, _FLAT = range(3)


class Note(NamedTuple):
    """A note of a `CellAut`.

    Attributes:
        cell: The index of the cell that plays it.
        pitch: A MIDI number, which need not be whole.
        velocity: From 0 to 1. A tied note ends with a second Note whose velocity is 0.
        duration: In seconds, or None if it is tied.
        time: When it begins, in seconds that the sequencer has played.
        generation: The automaton's generation.
    """

    cell: int
    pitch: float
    velocity: float
    duration: float | None
    time: float
    generation: int

    @property
    def freq(self) -> float:
        """The pitch in Hz."""
        return hertz(self.pitch)


class Style(NamedTuple):
    notes: str
    dynamics: str
    velocity: float
    gate: float
    swing: float
    transpose: float


@kernel("i8(f8[::1], f8[::1], i4[::1], i4[::1], i8, i8, i4[::1], f8[::1])")
def _choose(
    levels: Floats, before: Floats, ages: Ints, tied: Ints, notes: int, dynamics: int,
    cells: Ints, strengths: Floats,
) -> int:  # fmt: skip
    """List the cells that start a note, and bring `before` and `ages` up to date."""
    count = 0
    for i in range(levels.size):
        alive, was_alive = levels[i] > 0, before[i] > 0
        level, age = (before[i], ages[i] - 1) if notes == _DEATHS else (levels[i], ages[i])
        if notes == _DEATHS:
            starts = was_alive and not alive
        else:
            starts = alive and not (was_alive if notes == _BIRTHS else notes == _TIED and tied[i])
        if starts:
            by_age = 0.35 + 0.65 * 0.75**age
            cells[count] = i
            strengths[count] = (
                1.0 if dynamics == _FLAT else by_age if dynamics == _BY_AGE else level
            )
            count += 1
        before[i], ages[i] = levels[i], min(ages[i] + 1, 100) if alive else 0
    return count


class Sequencer:
    """`play` plans each generation's notes, and `due` gives their starts and ends in order."""

    def __init__(self, sr: float) -> None:
        self._sr = sr
        self._agenda: list[tuple[int, bool, int, Note]] = []  # ends sort before starts
        self._order = itertools.count()
        self._held: dict[int, Note] = {}
        self._tied: dict[int, Note] = {}
        self._before, self._ages = arrays.zeros(0), arrays.zeros(0, np.int32)
        self._is_tied = arrays.zeros(0, np.int32)
        self._last_onset = 0

    @property
    def is_idle(self) -> bool:
        return not self._agenda and not self._held

    def play(
        self, levels: Floats, pitches: Floats, style: Style, polyphony: int,
        now: int, period: float, beat: int, generation: int,
    ) -> list[Note]:  # fmt: skip
        if levels.size != self._before.size:
            self._before = arrays.resized(self._before, levels.size)
            self._ages = arrays.resized(self._ages, levels.size)
            self._is_tied = arrays.resized(self._is_tied, levels.size)
        late = beat % 2
        onset = self._last_onset = max(now + round(late * style.swing * period), self._last_onset)
        length = max(1, round(style.gate * period * (1 - style.swing if late else 1 + style.swing)))
        tying = style.notes == "tied"
        ended = [c for c in self._tied if not (tying and c < levels.size and levels[c] > 0)]
        notes = self._untie(ended, onset)

        cells, strengths = np.empty(levels.size, np.int32), np.empty(levels.size)
        modes = NOTES.index(style.notes), DYNAMICS.index(style.dynamics)
        count = _choose(levels, self._before, self._ages, self._is_tied, *modes, cells, strengths)
        room = min(count, polyphony - len(self._tied)) if style.velocity else 0
        for place in range(room):  # a chord that is too large is thinned evenly
            index = (2 * place + 1) * count // (2 * room)
            cell, velocity = int(cells[index]), style.velocity * float(strengths[index])
            pitch, duration = float(pitches[cell]) + style.transpose, length / self._sr
            note = Note(
                cell, pitch, velocity, None if tying else duration, onset / self._sr, generation
            )
            self._plan(onset, True, note)
            if tying:
                self._tied[cell], self._is_tied[cell] = note, 1
            else:
                self._plan(onset + length, False, note)
            notes.append(note)
        return notes

    def let_go(self, now: int) -> list[Note]:
        """End the tied notes, and treat the next generation as the first."""
        arrays.fill(self._before, 0.0)
        self._ages = arrays.zeros(self._ages.size, np.int32)
        return self._untie(list(self._tied), max(now, self._last_onset))

    def due(self, before: int, polyphony: int) -> Iterator[tuple[int, bool, Note]]:
        """(sample, whether it starts, note). A cell holds one note, and the oldest gives way."""
        while self._agenda and self._agenda[0][0] < before:
            sample, starts, _, note = heapq.heappop(self._agenda)
            if note.cell in self._held and (starts or self._held[note.cell] is note):
                yield sample, False, self._held.pop(note.cell)
            if starts:
                while len(self._held) >= polyphony:
                    yield sample, False, self._held.pop(next(iter(self._held)))
                self._held[note.cell] = note
                yield sample, True, note

    def _plan(self, sample: int, starts: bool, note: Note) -> None:
        heapq.heappush(self._agenda, (sample, starts, next(self._order), note))

    def _untie(self, cells: list[int], sample: int) -> list[Note]:
        ends = []
        for cell in cells:
            note = self._tied.pop(cell)
            if cell < self._is_tied.size:
                self._is_tied[cell] = 0
            self._plan(max(sample, round(note.time * self._sr) + 1), False, note)
            ends.append(note._replace(velocity=0.0, time=sample / self._sr))
        return ends
