"""Find the triggers in a signal."""

import numpy as np

from pyoca.checks import SHORTEST_TIME
from pyoca.dsp.units import Unit
from pyoca.jit import Floats, Longs


class TriggerFinder(Unit):
    """Finds where a signal rises through a half, at most once in `SHORTEST_TIME`."""

    _signal: Floats
    _offsets: Longs
    _count: int
    _gap: int
    _deaf: int
    _before: float

    def __init__(self, signal: Floats, sr: float) -> None:
        self._signal, self._gap = signal, max(1, int(SHORTEST_TIME * sr))
        self._offsets = np.zeros(signal.size // self._gap + 1, np.int64)

    @property
    def offsets(self) -> list[int]:
        """Those of the last block."""
        return self._offsets[: self._count].tolist()  # type: ignore[no-any-return]

    def run(self, start: int, stop: int) -> bool:
        signal, before, deaf, count = self._signal, self._before, self._deaf, 0
        for n in range(start, stop):
            if signal[n] >= 0.5 and before < 0.5 and n >= deaf:
                self._offsets[count], deaf = n, n + self._gap
                count += 1
            before = signal[n]
        self._before, self._deaf, self._count = before, max(deaf - stop, 0), count
        return count > 0
