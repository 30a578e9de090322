"""The spectrum of `toward`, on the same partials as the first."""

import math

import numpy as np

from pyoca.dsp.simd import LANES
from pyoca.instruments.histogram.spectrum import Spectrum
from pyoca.jit import Floats, kernel


@kernel("void(f8[::1], f8, f8[::1])", allocates=False)
def _mix_powers(second: Floats, amount: float, first: Floats) -> None:
    for i in range(first.size):
        other = second[i] if i < second.size else 0.0
        first[i] = math.sqrt((1 - amount) * first[i] ** 2 + amount * other**2)


class SecondSpectrum:
    """Each spectrum has the full loudness, so their powers are mixed, and it stays steady."""

    def __init__(self, bins: int, zone: range, body: range, ratios: Floats) -> None:
        self._amplitudes, self._bands = np.zeros(len(zone)), np.zeros(LANES)
        self.levels = np.zeros(len(zone))
        self.spectrum = Spectrum(bins, zone, body, ratios, self._amplitudes, self._bands)

    def follow(self, first: Spectrum) -> None:
        for name in ("curve", "noise", "slope", "highest"):
            setattr(self.spectrum, name, getattr(first, name))
        self.spectrum.run(0, 0)

    def mix_into(self, amplitudes: Floats, bands: Floats, amount: float) -> None:
        """The first spectrum must just have aimed them."""
        _mix_powers(self._amplitudes, amount, amplitudes)
        _mix_powers(self._bands, amount, bands)
