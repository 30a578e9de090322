"""Replace a sound source by crossfading, for changes that cannot glide."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from pyoca import arrays
from pyoca.jit import Floats, helper, kernel

Source = TypeVar("Source")

SECONDS = 0.02
_MOST_LEAVING = 8


@helper
def _ease(remaining: float, length: float) -> float:
    x = min(max(remaining / length, 0.0), 1.0)
    return x * x * (3 - 2 * x)


@kernel("f8(f8[::1], f8[::1], f8, i8, i8, f8[::1])")
def _mix_in(old: Floats, new: Floats, weight: float, left: int, length: int, out: Floats) -> float:
    gain = weight
    for n in range(out.size):
        gain = weight * _ease(left - n - 1, length)
        out[n] += gain * (old[n] - new[n])
    return gain


@dataclass(slots=True, eq=False)
class _Leaving(Generic[Source]):
    source: Source
    weight: float  # its gain when it began to leave
    gain: float
    left: int


class Crossfader(Generic[Source]):
    """The gains of `current` and of the sources that it replaced always add up to 1."""

    def __init__(self, source: Source, sr: float) -> None:
        self.current = source
        self._length = max(1, round(SECONDS * sr))
        self._leaving: list[_Leaving[Source]] = []
        self._heard = False

    def replace(self, source: Source, wait: int = 0) -> None:
        """Fade to `source`, after `wait` samples in which it runs unheard."""
        gain = 1 - sum(old.gain for old in self._leaving)
        if self._heard and gain > 1e-9:
            self._leaving.append(_Leaving(self.current, gain, gain, self._length))
        if len(self._leaving) > _MOST_LEAVING:
            self._leaving.remove(min(self._leaving, key=lambda old: old.gain))
        for old in self._leaving if wait else ():
            old.weight, old.left = old.gain, self._length + wait
        self.current = source

    def render(self, out: Floats, draw: Callable[[Source, Floats], None]) -> None:
        self._heard = True
        if not self._leaving:
            draw(self.current, out)
            return
        new, sound = np.empty(out.size), np.empty(out.size)
        draw(self.current, new)
        arrays.copy_into(new, out)
        for old in self._leaving:
            draw(old.source, sound)
            old.gain = _mix_in(sound, new, old.weight, old.left, self._length, out)
            old.left -= out.size
        self._leaving = [old for old in self._leaving if old.left > 0]
