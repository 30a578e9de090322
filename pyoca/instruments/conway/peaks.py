"""Find the steady partials in a stretch of sound."""

import math

import numpy as np

from pyoca.dsp.fft import Forward
from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import Unit
from pyoca.jit import Floats, Singles, helper, kernel

SECONDS = 0.09  # long enough to part partials 50 Hz apart
_LOWEST = 25.0  # Hz
_RANGE = 10 ** (-60 / 10)  # below the strongest peak; the window's side lobes are at -92 dB
_PROMINENCE = 10 ** (15 / 10)  # over the spectrum around it, which noise hardly ever reaches
_SURROUNDINGS = 48  # bins on each side


def window_length(seconds: float, sr: float) -> int:
    """The nearest length that is quick to transform: a power of two, or three times one."""
    lengths = (factor << power for factor in (2, 3) for power in range(5, 17))
    return min(lengths, key=lambda length: abs(math.log(length / (seconds * sr))))


def blackman_harris(length: int) -> Singles:
    """Scaled so that a sine's peak in the spectrum is its amplitude."""
    angle = 2 * np.pi * np.arange(length) / length
    terms = (0.35875, -0.48829, 0.14128, -0.01168)
    window = np.sum([weight * np.cos(n * angle) for n, weight in enumerate(terms)], axis=0)
    return np.asarray(2 * window / window.sum(), np.float32)


class PowerSpectrum(Unit):
    """Running it analyses the samples before `stop`, in a ring whose size is a power of two."""

    power: Floats
    _ring: Singles
    _window: Singles
    _padded: Singles
    _spectrum: Singles
    _forward: Forward

    def __init__(self, ring: Singles, length: int, padded: int) -> None:
        self._ring, self._window = ring, blackman_harris(length)
        self._padded, self._spectrum = (
            np.zeros(padded, np.float32),
            np.zeros(padded + 2, np.float32),
        )
        self._forward = Forward(padded, self._padded[np.newaxis], self._spectrum[np.newaxis])
        self.power = np.zeros(padded // 2 + 1)

    def run(self, start: int, stop: int) -> None:
        ring, window, padded, power = self._ring, self._window, self._padded, self.power
        first = (stop - window.size) & (ring.size - 1)
        count = min(window.size, ring.size - first)
        older, is_silent = ring[first:], True
        for n in range(count):
            padded[n] = older[n] * window[n]
        rest, falling = padded[count:], window[count:]
        for n in range(falling.size):
            rest[n] = ring[n] * falling[n]
        for n in range(window.size):
            is_silent &= padded[n] == 0
        parts = self._spectrum
        for i in range(parts.size if is_silent else 0):
            parts[i] = 0
        if not is_silent:
            run_unit(self._forward, 0, 1)
        for i in range(power.size):
            power[i] = np.float64(parts[2 * i]) ** 2 + np.float64(parts[2 * i + 1]) ** 2 + 1e-30


@helper
def _stands_out(power: Floats, i: int) -> bool:
    for offset in range(1, 5):  # a main lobe falls away on both sides
        if power[i - offset] >= power[i] or power[i + offset] > power[i]:
            return False
    low, high = max(i - _SURROUNDINGS, 0), min(i + _SURROUNDINGS + 1, power.size)
    far_below = 0
    for j in range(low, high):
        far_below += power[j] * _PROMINENCE < power[i]
    return 4 * far_below > high - low


@kernel("i8(f8[::1], f8, f8, f8[:, ::1])")
def pick(power: Floats, sr: float, floor: float, pairs: Floats) -> int:
    """Fill `pairs` with (frequency, amplitude), strongest first, and return how many.

    `power` is of a Blackman-Harris window padded to twice its length.
    """
    hertz = sr / 2 / (power.size - 1)
    first = max(4, int(_LOWEST / hertz))
    least = floor * floor
    for i in range(first, power.size):
        least = max(least, power[i] * _RANGE)
    count = 0
    for i in range(first, power.size - 4):
        if power[i] < least or not _stands_out(power, i):
            continue
        left, top, right = math.log(power[i - 1]), math.log(power[i]), math.log(power[i + 1])
        shift = 0.5 * (left - right) / (left - 2 * top + right)
        amplitude = math.exp(0.5 * (top - 0.25 * (left - right) * shift))
        place, count = count, min(count + 1, len(pairs))
        while place > 0 and pairs[place - 1, 1] < amplitude:
            if place < count:
                pairs[place, 0], pairs[place, 1] = pairs[place - 1, 0], pairs[place - 1, 1]
            place -= 1
        if place < count:
            pairs[place, 0], pairs[place, 1] = (i + shift) * hertz, amplitude
    return count
