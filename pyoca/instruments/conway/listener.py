"""Listen to a signal for attacks and partials."""

import numpy as np

from pyoca import arrays
from pyoca.instruments.conway import peaks
from pyoca.jit import Floats, Singles, kernel

_WINDOW_SECONDS = 0.045
_HOPS_PER_WINDOW = 4
_LAG = 4  # hops: a spectrum is compared with those that no longer overlap it
_FORGETTING = 20.0  # dB a second, slow enough that beating partials are not news
_ATTACK, _CALM = 0.3, 0.1  # the share of the power that is new
_CALM_HOPS = 3


@kernel("void(f8[::1], i8, f4[::1])")
def _record(block: Floats, at: int, ring: Singles) -> None:
    for n in range(block.size):
        ring[(at + n) & (ring.size - 1)] = block[n]


@kernel("UniTuple(f8, 3)(f8[::1], f8[::1], f8[::1], f8)", fast=True)
def _novelty(
    power: Floats, earlier: Floats, memory: Floats, keep: float
) -> tuple[float, float, float]:
    """Return the new share of the power, its highest bin, and its ratio to the earlier power."""
    before = now = new = highest = 0.0
    for i in range(power.size):
        memory[i] = max(memory[i] * keep, earlier[i])
        before += earlier[i]
        earlier[i] = power[i]
    for i in range(2, power.size - 1):
        # A neighbouring bin's power counts as known, or vibrato would be news.
        new += max(power[i] - max(memory[i - 1], memory[i], memory[i + 1]), 0.0)
        now += power[i]
        highest = max(highest, power[i])
    return new / now, highest, now / (before + 1e-30)


class Listener:
    """Feed it at most `until_hop` samples at a time, so block size cannot change what it hears."""

    def __init__(self, sr: float) -> None:
        self._sr = sr
        self._long = peaks.blackman_harris(peaks.window_length(peaks.SECONDS, sr))
        self._short = peaks.blackman_harris(peaks.window_length(_WINDOW_SECONDS, sr))
        self._hop = self._short.size // _HOPS_PER_WINDOW
        self._ring = np.zeros(1 << self._long.size.bit_length(), np.float32)
        self._fine = np.empty(self._long.size + 1)
        self._power, self._memory, *self._earlier = np.zeros((2 + _LAG, self._short.size // 2 + 1))
        self._keep = 10 ** (-_FORGETTING / 10 * self._hop / sr)
        self._heard = 0
        self._calm = _CALM_HOPS
        self._armed = self._silent = True

    @property
    def span(self) -> int:
        """How many samples an analysis looks back over."""
        return self._long.size

    @property
    def until_hop(self) -> int:
        return self._hop - self._heard % self._hop

    def hear(self, block: Floats, floor: float) -> bool:
        """Take in samples, and tell whether a note that is louder than `floor` has just begun."""
        _record(block, self._heard, self._ring)
        self._heard += block.size
        if self._heard % self._hop:
            return False
        peaks.power_spectrum(self._ring, self._heard, self._short, self._power)
        earlier = self._earlier[self._heard // self._hop % _LAG]
        new, highest, growth = _novelty(self._power, earlier, self._memory, self._keep)
        if highest < floor * floor / 4:
            if not self._silent:  # after a rest, the same note is a new note
                for spectrum in (self._memory, *self._earlier):
                    arrays.fill(spectrum, 0.0)
            self._armed = self._silent = True
        if highest < floor * floor:
            return False
        self._calm = self._calm + 1 if new < _CALM else 0
        self._armed |= self._calm >= _CALM_HOPS
        # The splash of a note that is cut off is new too, but the power is falling.
        attack = self._silent or (self._armed and new > _ATTACK and growth > 0.25)
        if attack:
            self._armed = self._silent = False
            self._calm = 0
        return attack

    def partials(self, floor: float, most: int) -> Floats:
        """The (frequency, amplitude) pairs in the last `span` samples, strongest first."""
        peaks.power_spectrum(self._ring, self._heard, self._long, self._fine)
        pairs = np.empty((most, 2))
        return pairs[: peaks.pick(self._fine, self._sr, floor, pairs)]
