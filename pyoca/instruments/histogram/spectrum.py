"""From a histogram to the amplitudes of partials and of noise bands, at a steady loudness."""

import math

import numpy as np

from pyoca.dsp.unit_type import run_unit
from pyoca.dsp.units import Unit, compiled
from pyoca.jit import Floats, helper, kernel

RMS = 0.125
_FAINTEST = 1e-7  # a zone with a smaller share of the cells fades out, and is not turned up
_FIRST_UNREACHED = 9  # a healthy cell has eight neighbours to catch an infection from


@kernel("f8(f8[::1], i8)", allocates=False)
def disorder(histogram: Floats, k: int) -> float:
    """About 1 for random cells, and 0 once the rule has had them.

    No rule leaves a cell between the newly infected and `k`, so those bins hold the histogram's
    one short-lived structure.
    """
    total = 0.0
    for i in range(_FIRST_UNREACHED, min(k, histogram.size)):
        total += histogram[i]
    return min(total * histogram.size / max(k - _FIRST_UNREACHED, 1), 1.0)


@helper
def _wide_shapes(shares: Floats, rms: float, bands: Floats) -> None:
    """The squared mean of square roots keeps what is wide, and forgets a narrow peak."""
    total = 0.0
    for band in range(bands.size):
        first = band * shares.size // bands.size
        stop = max(first + 1, (band + 1) * shares.size // bands.size)
        roots = 0.0
        for i in range(first, stop if rms else first):
            roots += math.sqrt(shares[i])
        bands[band] = (roots / (stop - first)) ** 2
        total += bands[band] ** 2
    for band in range(bands.size):
        bands[band] *= rms / max(math.sqrt(total), _FAINTEST)


class Spectrum(Unit):
    """One stream's average of the histogram. Running it aims the amplitudes and the bands.

    Only partials whose ratios are at most `highest` count toward the loudness.
    """

    kept = ("average", "is_new")
    average: Floats
    is_new: bool
    curve: float
    slope: float
    highest: float
    noise: float
    _body: Floats
    _first: int
    _step: int
    _ratios: Floats
    _amplitudes: Floats
    _bands: Floats

    def __init__(
        self, bins: int, zone: range, body: range, ratios: Floats, amplitudes: Floats, bands: Floats
    ) -> None:
        self.average, self.is_new = np.zeros(bins), True
        self._body = self.average[body.start : body.stop]
        self._first, self._step = zone.start, zone.step
        self._ratios, self._amplitudes, self._bands = ratios, amplitudes, bands

    @compiled("void(f8[::1], f8, f8[::1])")
    def hear(self, histogram: Floats, weight: float, zone: Floats) -> None:
        """Take a generation into the average, and copy the bins of its zone."""
        average, bins = self.average, min(histogram.size, self.average.size)
        weight, self.is_new = 1.0 if self.is_new else weight, False
        for i in range(bins):
            value = average[i] + weight * (histogram[i] - average[i])
            average[i] = value if value > 1e-15 else 0.0
        for i in range(zone.size):
            at = self._first + i * self._step
            zone[i] = histogram[at] if at < bins else 0.0
        run_unit(self, 0, 0)

    def run(self, start: int, stop: int) -> None:
        amplitudes, ratios, curve, slope = self._amplitudes, self._ratios, self.curve, self.slope
        top = total = 0.0
        for i in range(amplitudes.size):
            share, is_heard = self.average[self._first + i * self._step], ratios[i] <= self.highest
            top = max(top, share if is_heard else 0.0)
            if curve != 1:
                share **= curve
            if slope:
                share *= ratios[i] ** slope
            amplitudes[i] = share
            total += share * share if is_heard else 0.0
        power = 2 * RMS**2 * (1 - self.noise)
        gain = math.sqrt(power / total) * min(top / _FAINTEST, 1.0) if total > 0 else 0.0
        for i in range(amplitudes.size):
            amplitudes[i] = min(amplitudes[i] * gain, math.sqrt(power))
        _wide_shapes(self._body, RMS * math.sqrt(self.noise), self._bands)
