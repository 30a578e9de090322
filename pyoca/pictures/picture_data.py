"""Gather what a picture needs, from an instrument's generations and from its sound."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pyoca.engine.base import GenerationEvent
from pyoca.engine.spec import Spec
from pyoca.formats.sound import Samples
from pyoca.jit import Array
from pyoca.pictures.columns import ColumnHistory, Spectrogram, pooled

# A world's slots come in no order, so its partials are drawn at their pitches, on these rows.
PITCH_EDGES = 20 * 2 ** (np.arange(10 * 24 + 1) / 24)

_MOST_ROWS = 256
_LONGEST_RULE = 48
_TREBLE_DECIBELS = 84  # most linear bands lie in the treble, where recordings are faint


class Look(NamedTuple):
    """How an instrument's pattern is best seen.

    Attributes:
        window: Seconds: long enough to part neighbouring partials, and no longer.
        decibels: The range shown; narrow where overtones or skirts would hide the pattern.
        semitones: The thinnest line, so that high notes show as plainly as low ones.
    """

    label: str
    window: float
    decibels: float
    semitones: float = 0


_LOOKS = {
    "cellaut": Look("cell", 0.14, 24, 0.9),
    "bank": Look("cell", 0.06, 48),
    "alloy": Look("cell (light: b)", 0.03, 60),
    "conway": Look("live partials (Hz)", 0.12, 54, 0.3),
    "histogram": Look("bin of the zone", 0.06, 42),
}


class Axis(NamedTuple):
    """A span of frequencies, and their spacing: "linear", "log" or "mel"."""

    low: float
    high: float
    spacing: str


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
        axis: The frequencies to show, if not those in which the cells play.
        grid: If the picture is to show a grid as well, a function that returns it.
    """

    def __init__(self, spec: Spec, settings: Mapping[str, Any], sr: float, frames: int) -> None:
        self.kind, self.sr, self.frames = spec.kind, sr, frames
        self._settings = {**spec.defaults, **settings}
        self.look, self.title = _LOOKS[spec.kind], spec.name
        if self._plays_samples():
            self.look = self.look._replace(decibels=_LOOKS["alloy"].decibels)
        elif spec.kind == "alloy" and self._settings["bands"] == "linear":
            self.look = self.look._replace(decibels=_TREBLE_DECIBELS)
        rule = self._settings.get("rule")
        if isinstance(rule, str | int | list) and len(str(rule)) <= _LONGEST_RULE:
            self.title += f", rule {rule}"
        self.cells: ColumnHistory | None = None
        self.width = 0
        self.grid: Callable[[], Array] | None = None
        self.axis: Axis | None = None
        self.heard = 0
        self._partials = np.zeros(0)
        self._lowest, self._highest = math.inf, 0.0

    @cached_property
    def spectrogram(self) -> Spectrogram:
        return Spectrogram(self.sr, self.look.window, self.frames)

    def hear(self, chunk: Samples) -> None:
        self.spectrogram.hear(chunk)
        self.heard += len(chunk)

    def see(self, moment: GenerationEvent) -> None:
        column = moment.levels
        pitches = [note.freq for note in moment.notes]
        if moment.voices is not None and self.kind == "conway":
            live = moment.voices[moment.voices[:, 1] > 0]
            column = np.histogram(live[:, 0], PITCH_EDGES, weights=live[:, 1])[0]
            pitches = live[:, 0].tolist()
        elif moment.voices is not None:
            self._partials = moment.voices[:, 0]
        self._lowest, self._highest = min([self._lowest, *pitches]), max([self._highest, *pitches])
        if self.cells is None:
            self.width = len(column)
            self.cells = ColumnHistory(
                self.width if self.kind == "conway" else min(self.width, _MOST_ROWS)
            )
        self.cells.add(moment.sample / self.sr, pooled(column, self.cells.rows))

    def frequency_axis(self) -> Axis:
        """The part of the spectrum in which the cells play."""
        nyquist = self.sr / 2
        partials = np.unique(self._partials[(self._partials > 0) & (self._partials < nyquist)])
        if self.axis is not None:
            low, high, spacing = self.axis
        elif self.kind == "alloy":
            spacing = self._settings["bands"]
            low, high = 40 if spacing == "log" else 0, nyquist
        elif len(partials):
            low, high, spacing = _around(partials)
        elif self._lowest < nyquist and self.kind == "conway":
            low, high, spacing = self._lowest / 1.2, self._highest * 1.2, "log"
        elif self._lowest < nyquist and not self._plays_samples():
            low, high, spacing = self._lowest / 1.1, self._highest * 1.1, "log"
        else:
            low, high, spacing = 40, nyquist, "log"
        return Axis(low, min(high, nyquist), spacing)

    def _plays_samples(self) -> bool:
        sounds = self._settings.get("sounds") or ()
        return not all(isinstance(sound, int | float) for sound in sounds)
