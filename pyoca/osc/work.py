"""Estimates of processor time, so that what would stall the audio is refused before it runs.

The constants are seconds. `python -m tests.benchmarks osc` sets the estimates beside
what it measures.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from pyoca.automata.base import Automaton
from pyoca.engine.values import HostValue
from pyoca.instruments.histogram.spec import DEFAULT_BINS
from pyoca.osc import limits
from pyoca.osc.packets import ROW_ITEMS

CHANGE = 20e-6
DATAGRAM = 40e-6

_BLOCK = 35e-6
_GENERATION = 50e-6
_CELL = 3e-9
_LEVEL = 30e-9
_SINE = 0.5e-9  # a partial for a sample, while its pitch moves
_WAVE = 1.2e-9
_NOISE = 100e-9
_SPECTRUM = 3e-9  # times n log2(n)
_NOTE = 20e-6
_VOICE = 5e-9  # a note for a sample
_VOICE_BLOCK = 2e-6
_COMPARISON = 4e-9
_TAIL = 9.3  # time constants, until a released note is dropped
_CUES = 53  # a second: the most that a conway takes
_ANALYSIS = 250e-6


class Load(NamedTuple):
    """What an object costs, but for how often its generations come."""

    steady: float  # each second
    generation: float
    rebuild: float  # to put a new automaton, tuning or frame in place
    width: int
    cells: int = 0
    notes: int = 0  # in a generation
    voice: float = 0.0  # each second, for each note that sounds
    most_voices: int = 0
    gate: float = 0.0
    tail: float = 0.0

    @property
    def refresh(self) -> float:
        """To aim the sound again, with no new generation."""
        return CHANGE + self.width * _LEVEL + self.cells * _CELL / 3

    def per_second(self, rate: float) -> float:
        voices = min(self.most_voices, self.notes * (self.gate + rate * self.tail))
        return self.steady + rate * self.generation + voices * self.voice

    def watching(self, rate: float, items: int) -> float:
        return rate * (math.ceil(items / ROW_ITEMS) + self.notes) * DATAGRAM


def cells(automaton: Automaton) -> int:
    return int(automaton._cells.size) + sum(map(cells, automaton._parts().values()))


def _most(value: Any, otherwise: float) -> float:
    """The highest of a list's values. A signal's is not known."""
    if isinstance(value, HostValue):
        return otherwise
    return float(max(value) if isinstance(value, list) else value)


def retuning(load: Load) -> float:
    return CHANGE + load.width * _LEVEL


def seeding(pairs: int, size: int) -> float:
    return CHANGE + size * (_LEVEL + min(pairs, size) * _COMPARISON)


def _conway(values: Mapping[str, Any], sr: float) -> Load:
    size = values["size"]
    windows = 2 * values["harmonics"] if values["neighbourhood"] == "harmonic" else 1
    generation = _GENERATION + size * (_LEVEL + windows * 2 * _COMPARISON)
    analysis = _ANALYSIS + seeding(3 * values["peaks"], size)
    cues = _CUES if values["trigger"] is not None else min(_CUES, 8 + _most(values["rate"], _CUES))
    listening = sr * 60e-9 + cues * values["analyses"] * analysis
    return Load(listening + 3 * size * sr * _SINE, generation, max(generation, analysis), size)


def load(
    kind: str, values: Mapping[str, Any], automaton: Any, sr: float, block: int, streams: int
) -> Load:
    own = _conway(values, sr) if kind == "conway" else _ruled(kind, values, automaton, sr, block)
    return own._replace(
        steady=streams * (own.steady + _BLOCK * sr / block),
        generation=streams * own.generation,
        voice=streams * own.voice,
    )


def _ruled(
    kind: str, values: Mapping[str, Any], automaton: Automaton, sr: float, block: int
) -> Load:
    width = automaton._width
    generation = _GENERATION + cells(automaton) * _CELL + width * _LEVEL
    base = Load(0, generation, 2 * generation + 100e-6, width, cells(automaton))
    if kind == "alloy":
        frame = values["frame"]
        transform = 2 * frame * math.log2(2 * frame) * _SPECTRUM
        steady = (transform + _GENERATION + width * _LEVEL) * 2 * sr / frame
        return base._replace(steady=steady, rebuild=base.rebuild + transform)
    if kind == "cellaut":
        notes = min(width, values["polyphony"])
        return base._replace(
            generation=generation + notes * _NOTE / 2,  # about half the cells are alive
            notes=math.ceil(notes / 2),
            voice=sr * (_VOICE + _VOICE_BLOCK / block),
            most_voices=3 * max(values["polyphony"], 16),
            gate=_most(values["gate"], 1),
            tail=_TAIL * _most(values["release"], 1),
        )
    if kind == "histogram":
        first, stop = values["bins"] or (0, DEFAULT_BINS)
        width = min(width, abs(stop - first))
        noise = _NOISE if _most(values["noise"], 1) else 0
        return base._replace(steady=sr * (width * _SINE + noise), width=width)
    return base._replace(steady=sr * width * (_SINE if values["table"] is None else _WAVE))


class Pace:
    """Spreads out the work that messages give the audio thread."""

    def __init__(self) -> None:
        self._paid_until = 0.0

    def wait_after(self, work: float, now: float) -> float:
        """Seconds to leave before the next message."""
        self._paid_until = max(self._paid_until, now) + work / limits.MESSAGE_WORK
        return self._paid_until - now - limits.BURST_SECONDS / limits.MESSAGE_WORK
