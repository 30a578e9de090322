"""Sixteen bands of noise, each with its own level."""

import math

import numpy as np

from pyoca.chance import uniform
from pyoca.dsp.simd import LANES, load, splat, store, total
from pyoca.dsp.space import speakers
from pyoca.dsp.units import FloatRows, Unit
from pyoca.jit import Floats, Singles

_TOP = 12_000.0  # Hz
_Q = 4.0
_G, _D, _NORM, _AIM, _WHITE = (LANES * n for n in range(5))
_LOW, _BAND, _GAIN = (LANES * n for n in range(3))


class NoiseBands(Unit):
    """State-variable band-pass filters, spaced evenly in pitch. `levels` are their RMS values."""

    kept = ("filters", "drawn", "levels")
    levels: Floats
    places: Floats
    lowest: float
    smooth: float
    key: int
    filters: Singles
    drawn: int
    _out: FloatRows
    _sr: float
    _work: Singles
    _gains: FloatRows  # of each band in each speaker

    def __init__(self, sr: float, out: Floats) -> None:
        self._sr, self._out, self._gains = sr, out, np.zeros((len(out), LANES))
        self.levels, self.places = np.zeros(LANES), np.zeros(LANES)
        self.filters, self._work = np.zeros(3 * LANES, np.float32), np.zeros(5 * LANES, np.float32)

    def strike(self, level: float) -> None:
        """Put every band at this level at once. They then go back to `levels`."""
        self.filters[_GAIN:] = level

    def run(self, start: int, stop: int) -> None:
        filters, work, levels, out = self.filters, self._work, self.levels, self._out
        first, self.drawn = self.drawn - start, self.drawn + stop - start
        loudest = 0.0
        for i in range(LANES):
            if abs(filters[_GAIN + i] - levels[i]) < 1e-9:
                filters[_GAIN + i] = levels[i]
            loudest = max(loudest, max(filters[_GAIN + i], levels[i]))
        if not loudest:
            return
        top, pans = min(_TOP, 0.4 * self._sr), self._gains
        lowest = min(max(self.lowest, 20.0), top / 4)
        for i in range(LANES):
            g = math.tan(math.pi * lowest * (top / lowest) ** (i / (LANES - 1)) / self._sr)
            d = 1 / (1 + g * (g + 1 / _Q))
            work[_G + i], work[_D + i], work[_AIM + i] = g, d, levels[i]
            # A band passes Q * g * d of the power of white noise, whose variance here is 1 / 12.
            work[_NORM + i] = math.sqrt(12 / (_Q * g * d))
            for row in range(len(out)):
                pans[row, i] = 0
            left, right, left_gain, right_gain = speakers(self.places[i], len(out))
            pans[right, i], pans[left, i] = right_gain, left_gain
        gs, ds, norm, aim = load(work, _G), load(work, _D), load(work, _NORM), load(work, _AIM)
        low, band, gain = load(filters, _LOW), load(filters, _BAND), load(filters, _GAIN)
        for n in range(start, stop):
            for i in range(LANES):  # noise of its own for each band, so that their powers add
                work[_WHITE + i] = uniform(self.key, (first + n) * LANES + i) - 0.5
            passed = (band + gs * (load(work, _WHITE) - low)) * ds
            low = low + splat(2) * gs * passed
            band = passed + passed - band
            gain = aim + (gain - aim) * splat(self.smooth)
            if len(out) == 1:
                out[0, n] += total(passed * norm * gain)
                continue
            store(work, _WHITE, passed * norm * gain)
            for row in range(len(out)):
                for i in range(LANES):
                    out[row, n] += pans[row, i] * work[_WHITE + i]
        store(filters, _LOW, low)
        store(filters, _BAND, band)
        store(filters, _GAIN, gain)
