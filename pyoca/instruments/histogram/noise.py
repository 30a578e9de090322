"""Sixteen bands of noise, each with its own level."""

import math

import numpy as np

from pyoca import arrays
from pyoca.chance import uniform
from pyoca.dsp.simd import LANES, load, splat, store, total
from pyoca.jit import Floats, Singles, kernel

BANDS = LANES
_TOP = 12_000.0  # Hz
_Q = 4.0
_G, _D, _NORM, _LOW, _BAND, _GAIN, _AIM = (LANES * n for n in range(7))


@kernel("void(f4[::1], f8[::1], f8, f8, f8, i8, i8, f8[::1])")
def _add(
    state: Singles, levels: Floats, lowest: float, sr: float, smooth: float, key: int, now: int,
    out: Floats,
) -> None:  # fmt: skip
    top = min(_TOP, 0.4 * sr)
    lowest = min(max(lowest, 20.0), top / 4)
    for i in range(LANES):
        g = math.tan(math.pi * lowest * (top / lowest) ** (i / (LANES - 1)) / sr)
        d = 1 / (1 + g * (g + 1 / _Q))
        state[_G + i], state[_D + i] = g, d
        # A band passes Q * g * d of the power of white noise, whose variance here is 1 / 12.
        state[_NORM + i] = math.sqrt(12 / (_Q * g * d))
        state[_AIM + i] = levels[i]
        if abs(state[_GAIN + i] - levels[i]) < 1e-9:
            state[_GAIN + i] = levels[i]
    gs, ds, norm, aim = load(state, _G), load(state, _D), load(state, _NORM), load(state, _AIM)
    low, band, gain = load(state, _LOW), load(state, _BAND), load(state, _GAIN)
    white = np.empty(LANES, np.float32)
    for n in range(out.size):
        for i in range(LANES):  # noise of its own for each band, so that their powers add
            white[i] = uniform(key, (now + n) * LANES + i) - 0.5
        passed = (band + gs * (load(white, 0) - low)) * ds
        low = low + splat(2) * gs * passed
        band = passed + passed - band
        gain = aim + (gain - aim) * splat(smooth)
        out[n] += total(passed * norm * gain)
    store(state, _LOW, low)
    store(state, _BAND, band)
    store(state, _GAIN, gain)


class NoiseBands:
    """State-variable band-pass filters, spaced evenly in pitch. `levels` are their RMS values."""

    def __init__(self, sr: float, key: int) -> None:
        self._sr, self._key = sr, key
        self._state = arrays.zeros(7 * LANES, np.float32)
        self.levels: Floats = arrays.zeros(BANDS)

    def add_to(self, out: Floats, lowest: float, pole: float, now: int) -> None:
        _add(self._state, self.levels, lowest, self._sr, pole, self._key, now, out)
