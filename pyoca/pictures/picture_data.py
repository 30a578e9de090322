"""Gather what a picture needs, from an instrument's generations and from its sound."""

import math
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pyoca.engine.events import GenerationEvent
from pyoca.engine.pitch import note_name
from pyoca.engine.spec import Spec
from pyoca.engine.view import Axis, Look, Settings
from pyoca.formats.sound import Samples
from pyoca.jit import Array
from pyoca.pictures.columns import ColumnHistory, Spectrogram, pooled

# The rows of a picture whose partials are drawn at their pitches.
PITCH_EDGES = 20 * 2 ** (np.arange(10 * 24 + 1) / 24)

MOST_SWEEPS = 64  # more lines than these would hide the cells
MOST_NAMES = 12

_MOST_ROWS = 256
_LONGEST_RULE = 48
_MARGIN = 1.15
_UNPLAYED = 0.25


def shown_levels(event: GenerationEvent, look: Look) -> Array:
    if not look.dims_unplayed:
        return event.levels
    levels, played = event.levels * _UNPLAYED, [note.cell // look.steps for note in event.notes]
    levels[played] = event.levels[played]
    return levels


def _unevenness(values: Array) -> float:
    steps = np.diff(values)
    return float(steps.std() / steps.mean())


def _around(frequencies: Array) -> Axis:
    """The axis on which these partials lie level with their cells, as nearly as one can."""
    low, high, gaps = frequencies[0], frequencies[-1], len(frequencies) - 1
    if gaps < 2:
        return Axis(low / 2, high * 2, "log")
    if _unevenness(np.log(frequencies)) < _unevenness(frequencies):
        margin = (high / low) ** (0.5 / gaps)
        return Axis(low / margin, high * margin, "log")
    margin = (high - low) * 0.5 / gaps
    return Axis(max(0, low - margin), high + margin, "linear")


class PictureData:
    """Give it each generation and each chunk of sound. `frames` is the expected length.

    Attributes:
        cells: A column for each generation, or None before the first.
        width: How many cells those columns stand for.
        grid: If the picture is to show a grid as well, a function that returns it.
        names: Of each cell's sound, or of its note if every cell has kept to one key.
        sweeps: The seconds at which a playhead's first few sweeps began.
        beside: Further instruments, whose cells stand under these, above the one sound.
    """

    def __init__(self, spec: Spec, settings: Settings, sr: float, frames: int) -> None:
        self.sr, self.frames = sr, frames
        settings = {**spec.defaults, **settings}
        self.look, self.title = spec.view.look(settings), spec.name
        rule = settings.get("rule")
        if isinstance(rule, str | int | list) and len(str(rule)) <= _LONGEST_RULE:
            self.title += f", rule {rule}"
        self.cells: ColumnHistory | None = None
        self.width = 0
        self.grid: Callable[[], Array] | None = None
        self.heard = 0
        self.sweeps: list[float] = []
        self.beside: list[PictureData] = []
        self._generation = -1
        self._played: defaultdict[int, set[float]] = defaultdict(set)
        self._partials = np.zeros(0)
        self._lowest, self._highest = math.inf, 0.0

    @cached_property
    def spectrogram(self) -> Spectrogram:
        return Spectrogram(self.sr, self.look.window, self.frames)

    @property
    def names(self) -> list[str]:
        if own := self.look.names:
            return [own[row % len(own)] for row in range(self.width)]
        played = [self._played.get(row, set()) for row in range(self.width)]
        if any(len(pitches) > 1 or sum(pitches) % 1 for pitches in played):
            return []
        return [note_name(min(pitches)) if pitches else "" for pitches in played]

    def hear(self, chunk: Samples) -> None:
        self.spectrogram.hear(chunk)
        self.heard += len(chunk)

    def see(self, event: GenerationEvent) -> None:
        column = shown_levels(event, self.look)
        pitches = [note.freq for note in event.notes]
        if len(column) <= MOST_NAMES:
            for note in event.notes:
                self._played[note.cell // self.look.steps].add(note.pitch)
        if event.voices is not None and self.look.by_pitch:
            live = event.voices[event.voices[:, 1] > 0]
            column = np.histogram(live[:, 0], PITCH_EDGES, weights=live[:, 1])[0]
            pitches = live[:, 0].tolist()
        elif event.voices is not None:
            self._partials = event.voices[:, 0]
        self._lowest, self._highest = min([self._lowest, *pitches]), max([self._highest, *pitches])
        is_new = self.look.steps > 1 and event.generation != self._generation
        if is_new and len(self.sweeps) <= MOST_SWEEPS:
            self.sweeps.append(event.sample / self.sr)
        self._generation = event.generation
        if self.cells is None:
            self.width = len(column)
            self.cells = ColumnHistory(min(self.width, _MOST_ROWS))
        self.cells.add(event.sample / self.sr, pooled(column, self.cells.rows))

    def frequency_axis(self) -> Axis:
        """The part of the spectrum in which the cells play."""
        nyquist = self.sr / 2
        partials = np.unique(self._partials[(self._partials > 0) & (self._partials < nyquist)])
        if self.look.axis is not None:
            low, high, spacing = self.look.axis
        elif len(partials):
            low, high, spacing = _around(partials)
        elif self._lowest < nyquist:
            low, high, spacing = self._lowest / _MARGIN, self._highest * _MARGIN, "log"
        else:
            low, high, spacing = 40, nyquist, "log"
        return Axis(low, min(high, nyquist), spacing)
