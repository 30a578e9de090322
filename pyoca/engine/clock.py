"""When generations begin, to the sample."""

import math

from pyoca.checks import SHORTEST_TIME
from pyoca.jit import Floats, kernel

NEVER = 2**62


class Clock:
    """Tick n falls on the sample nearest to origin + n * period, so it cannot drift."""

    def __init__(self, period: float | None = None) -> None:
        self._period = period
        self.restart(0)

    @property
    def due(self) -> int:
        """The sample of the next tick. With no period there is only the first."""
        if self._period is None:
            return NEVER if self._count else math.floor(self._origin + 0.5)
        return math.floor(self._origin + self._count * self._period + 0.5)

    @property
    def has_ticked(self) -> bool:
        return self._count > 0

    def tick(self) -> None:
        self._count += 1

    def restart(self, now: int) -> None:
        self._origin, self._count = float(now), 0

    def remaining(self, now: int) -> float:
        """The share of the present tick that is still to run."""
        if self._period is None:
            return 1.0
        return min(max((self._origin - now) / self._period + self._count, 0.0), 1.0)

    def resume(self, now: int, remaining: float) -> None:
        self._origin, self._count = now + (remaining - 1) * (self._period or 0), 1

    def set_period(self, period: float | None, now: int) -> None:
        """Change speed, keeping the share of the present tick that is still to run."""
        if period != self._period:
            remaining, self._period = self.remaining(now), period
            if self._count:
                self.resume(now, remaining)


@kernel("i8(f8[::1], i8, f8)")
def _next_rise(signal: Floats, start: int, before: float) -> int:
    for n in range(start, signal.size):
        if signal[n] >= 0.5 and (signal[n - 1] if n else before) < 0.5:
            return n
    return signal.size


class Triggers:
    """Finds where a signal rises through a half, at most once in `SHORTEST_TIME`."""

    def __init__(self, sr: float) -> None:
        self._gap = max(1, int(SHORTEST_TIME * sr))
        self._before = 0.0
        self._deaf = 0

    def find(self, block: Floats) -> list[int]:
        offsets = []
        while (offset := _next_rise(block, self._deaf, self._before)) < block.size:
            offsets.append(offset)
            self._deaf = offset + self._gap
        self._deaf, self._before = max(0, self._deaf - block.size), block[-1]
        return offsets
