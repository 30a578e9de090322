"""The beats of a recording, which only run forwards, whatever the grid does."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pyoca.engine.tempo import Grid, tempo
from pyoca.formats.midi import Timing

_SLACK = 1e-6  # beats
_WAVER = 0.01  # of a tempo that is followed, and so only estimated


class _Tempo(NamedTuple):
    beat: float
    bpm: float
    is_followed: bool


class TempoMap:
    """Make it at a block boundary. Its beat 0 is the beginning of the grid's present bar.

    It goes on while the grid stands still. After that, or a jump, it skips to the grid's place
    in the bar.
    """

    def __init__(self, grid: Grid) -> None:
        self._grid = grid
        self._tempos: list[_Tempo] = []
        self._metres = [(0.0, grid.beats)]
        self._sample, self._beat, self._samples_per_beat = grid.now(), 0.0, grid.samples_per_beat
        self._reached = 0.0
        self._jumps: int | None = None  # the grid's, for as long as both count the same beats
        self._bar_origin = grid.bar_origin
        self.wake()
        grid.listeners.add(self)

    def beat_at(self, sample: int) -> float:
        """For a sample of the present block."""
        beat = self._beat + (sample - self._sample) / self._samples_per_beat
        self._reached = max(self._reached, beat)
        return beat

    @property
    def position(self) -> float:
        """A server that is booted again counts its samples from 0, but this never goes back."""
        self.beat_at(self._grid.now())
        return self._reached

    def wake(self) -> None:
        grid, beat = self._grid, self.position
        into_bars = grid.beat_at(grid.now()) - grid.bar_origin
        has_new_metre = grid.beats != self._metres[-1][1]
        if grid.is_running and grid.jumps != self._jumps:
            if has_new_metre:
                self._set_metre(beat := self._bar_line(beat))
            beat += (into_bars - beat + self._metres[-1][0] + _SLACK) % grid.beats - _SLACK
        elif grid.is_running and (has_new_metre or grid.bar_origin != self._bar_origin):
            self._set_metre(round(2 * (beat - into_bars)) / 2)
        self._jumps, self._bar_origin = grid.jumps if grid.is_running else None, grid.bar_origin
        self._sample, self._beat, self._samples_per_beat = grid.now(), beat, grid.samples_per_beat
        bpm = tempo.bpm if tempo.sync else grid.bpm  # a grid that follows hurries and slows
        if not self._tempos or bpm != self._tempos[-1].bpm:
            self._tempos.append(_Tempo(beat if self._tempos else 0, bpm, bool(tempo.sync)))

    def end(self, beat: float) -> Timing:
        """Stop following the grid, and give what is known up to the bar line at or after `beat`."""
        self._grid.listeners.discard(self)
        length = self._bar_line(max(beat, 0.25))
        metres = [metre for metre in self._metres if metre[0] < length]
        return Timing(list(self._steady_tempos(length)), metres, length)

    def _bar_line(self, beat: float) -> float:
        start, beats = max(metre for metre in self._metres if metre[0] <= beat)
        return start + beats * math.ceil((beat - start) / beats - _SLACK)

    def _set_metre(self, bar_line: float) -> None:
        """The bar before it may have been cut short."""
        bar_line = bar_line if bar_line >= 0 else bar_line % self._grid.beats
        metres = [metre for metre in self._metres if metre[0] < bar_line]
        start, beats = metres[-1] if metres else (0, math.inf)
        if rest := (bar_line - start) % beats:
            metres = [*(m for m in metres if m[0] < bar_line - rest), (bar_line - rest, rest)]
        self._metres = [*metres, (bar_line, self._grid.beats)]

    def _steady_tempos(self, length: float) -> Iterator[tuple[float, float]]:
        """Estimates that hardly differ become the one tempo that takes as long as they did."""
        tempos = [change for change in self._tempos if change.beat < length]
        ends = [*(change.beat for change in tempos[1:]), length]
        first, minutes = tempos[0], 0.0
        for change, end, after in zip(tempos, ends, [*tempos[1:], None], strict=True):
            minutes += (end - change.beat) / change.bpm
            if after and after.is_followed and abs(after.bpm / first.bpm - 1) < _WAVER:
                continue
            if end - first.beat > _SLACK:
                yield first.beat, (end - first.beat) / minutes
            first, minutes = after or first, 0.0
