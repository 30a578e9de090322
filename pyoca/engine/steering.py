"""Keep the grid with a clock outside, by hurrying or slowing it so that no step is lost."""

import math

from pyoca.engine.tempo import Grid

_QUICKEST = 0.05  # seconds in which an error is made up
_CLOSE_ENOUGH = 0.0001  # seconds
_MOST_HURRY = 0.3  # of the tempo
_TOO_FAR = 0.25  # beats
_WINDOW = 0.25  # seconds


def steer(grid: Grid, sample: int, beat: float, bpm: float, interval: float) -> None:
    """The source is on `beat` at `sample`, and will say so again in `interval` seconds."""
    error = beat - grid.beat_at(sample)
    if abs(error) > _TOO_FAR:
        grid.move(sample, bpm=bpm, position=beat, bar_origin=grid.bar_origin)
        return
    late = error * 60 / bpm
    hurry = 0.0 if abs(late) < _CLOSE_ENOUGH else late / max(_QUICKEST, 2 * interval)
    grid.move(sample, bpm=bpm * (1 + min(max(hurry, -_MOST_HURRY), _MOST_HURRY)))


class Offset:
    """How far one clock is ahead of another, from readings that can only be too high.

    It is the least of the recent ones, so it follows drift, and the slip of a dropout.
    """

    def __init__(self) -> None:
        self._since = self._older = self._newer = math.inf

    def update(self, seconds: float, reading: float) -> float:
        if not 0 <= (age := seconds - self._since) < _WINDOW:
            self._older = self._newer if 0 <= age < 2 * _WINDOW else math.inf
            self._since, self._newer = seconds, math.inf
        self._newer = min(self._newer, reading)
        return min(self._older, self._newer)
