"""When generations begin, to the sample."""

import math

from pyoca.engine.context import Context
from pyoca.engine.note_values import NoteValue

NEVER = 2**62


class Clock:
    """Tick n falls on the sample nearest to origin + n * period, so it cannot drift.

    `due` is the sample of the next tick. With no period there is only the first.
    """

    def __init__(self, period: float | None = None) -> None:
        self._period = period
        self.restart(0)

    @property
    def has_ticked(self) -> bool:
        return self._count > 0

    def tick(self) -> None:
        self._count += 1
        self._plan()

    def restart(self, now: int) -> None:
        self._origin, self._count = float(now), 0
        self._plan()

    def remaining(self, now: int) -> float:
        """The share of the present tick that is still to run."""
        if self._period is None:
            return 1.0
        return min(max((self._origin - now) / self._period + self._count, 0.0), 1.0)

    def resume(self, now: int, remaining: float) -> None:
        self._origin, self._count = now + (remaining - 1) * (self._period or 0), 1
        self._plan()

    def set_period(self, period: float | None, now: int) -> None:
        """Change speed, keeping the share of the present tick that is still to run."""
        if period != self._period:
            remaining, self._period = self.remaining(now), period
            if self._count:
                self.resume(now, remaining)

    def _plan(self) -> None:
        if self._period is None and self._count:
            self.due = NEVER
        else:
            self.due = math.floor(self._origin + self._count * (self._period or 0) + 0.5)


def sample_of(context: Context, beat: float) -> int:
    """Where a beat of the grid falls. The margin makes three "1/8t" and one "1/4" agree."""
    return math.floor(context.grid.sample_at(beat) + 0.5 + 1e-5) - context.grid_offset


def next_multiple(context: Context, length: NoteValue, sample: int) -> int:
    """How many of these lengths lie between the bar's origin and the first at or after `sample`."""
    grid = context.grid
    beats = length.beats(grid.beats)
    position = grid.beat_at(sample + context.grid_offset - 0.5 - 1e-5) - grid.bar_origin
    return math.ceil(position / beats - 1e-12)


class GridClock:
    """Ticks on the multiples of a note value, which all objects share.

    `index` numbers the last tick, counted from the beginning of a bar.
    """

    has_ticked = True

    def __init__(self, context: Context, length: NoteValue, now: int) -> None:
        self._context, self.length = context, length
        self._frame: tuple[float, ...] = ()
        self.index = self._next = 0
        self.follow(now)

    @property
    def period(self) -> float:
        grid = self._context.grid
        return self.length.beats(grid.beats) * grid.samples_per_beat

    def follow(self, now: int) -> None:
        """Take in what the grid has done. Only a new tempo leaves the count as it was."""
        grid = self._context.grid
        frame = grid.jumps, grid.bar_origin, grid.beats, self._context.grid_offset
        if frame != self._frame:
            self._frame, self._next = frame, next_multiple(self._context, self.length, now)
        self._plan()

    def tick(self) -> None:
        self.index = self._next
        self._next += 1
        self._plan()

    def restart(self, now: int) -> None:
        """The grid does not start again for one object."""

    def remaining(self, now: int) -> float:
        return min(max((self.due - now) / self.period, 0.0), 1.0)

    def resume(self, now: int, remaining: float) -> None:
        pass

    def _plan(self) -> None:
        grid = self._context.grid
        beat = grid.bar_origin + self._next * self.length.beats(grid.beats)
        self.due = sample_of(self._context, beat)
