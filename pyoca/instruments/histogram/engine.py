"""Histogram mapping synthesis (Serquera and Miranda)."""

import math
from collections.abc import Collection

import numpy as np

from pyoca import arrays, chance
from pyoca.automata.base import Automaton
from pyoca.dsp.oscillators import pole
from pyoca.dsp.partials import CEILING
from pyoca.engine.additive import Additive
from pyoca.engine.base import Inputs, Values
from pyoca.engine.changes import AUTOMATON
from pyoca.instruments.cellaut import strings
from pyoca.instruments.histogram.noise import NoiseBands
from pyoca.instruments.histogram.spec import DEFAULT_BINS, SPEC
from pyoca.jit import Floats, kernel

RMS = 0.125
_DB_PER_OCTAVE = 20 * math.log10(2)
_FAINTEST = 1e-7  # a zone with a smaller share of the cells fades out, and is not turned up
_LOUDNESS = {"curve", "tilt", "noise", "freq", "mapping", "stretch", "freqs", "scale", "root"}


@kernel("void(f8[::1], f8, f8[::1])")
def _average(levels: Floats, weight: float, average: Floats) -> None:
    for i in range(min(levels.size, average.size)):
        value = average[i] + weight * (levels[i] - average[i])
        average[i] = value if value > 1e-15 else 0.0


@kernel("void(f8[::1], i8, i8, f8[::1])")
def _read_zone(histogram: Floats, first: int, step: int, zone: Floats) -> None:
    for i in range(zone.size):
        zone[i] = histogram[first + i * step]


@kernel("void(f8[::1], f8, f8, f8[::1], f8, f8)")
def _weigh(
    shares: Floats, curve: float, slope: float, ratios: Floats, highest: float, power: float
) -> None:
    """Turn shares into amplitudes whose squares add up to `power`, for ratios up to `highest`."""
    top = total = 0.0
    for i in range(shares.size):
        top = max(top, shares[i] if ratios[i] <= highest else 0.0)
        if curve != 1:
            shares[i] **= curve
        if slope:
            shares[i] *= ratios[i] ** slope
        total += shares[i] ** 2 if ratios[i] <= highest else 0.0
    gain = math.sqrt(power / total) * min(top / _FAINTEST, 1.0) if total > 0 else 0.0
    for i in range(shares.size):
        shares[i] = min(shares[i] * gain, math.sqrt(power))


@kernel("void(f8[::1], f8, f8[::1])")
def _wide_shapes(shares: Floats, rms: float, bands: Floats) -> None:
    """The squared mean of square roots keeps what is wide, and forgets a narrow peak."""
    total = 0.0
    for band in range(bands.size):
        first = band * shares.size // bands.size
        stop = max(first + 1, (band + 1) * shares.size // bands.size)
        roots = 0.0
        for i in range(first, stop):
            roots += math.sqrt(shares[i])
        bands[band] = (roots / (stop - first)) ** 2
        total += bands[band] ** 2
    for band in range(bands.size):
        bands[band] *= rms / max(math.sqrt(total), _FAINTEST)


def _body(automaton: Automaton) -> slice:
    """The levels that are neither healthy cells, the newly infected, nor the ill."""
    first, width = automaton._first_bin, automaton._width
    return slice(first, max(width - 1, first + 1) if first else width)


def _zone(automaton: Automaton, bins: list[int] | None) -> range:
    """Bins that were chosen for another rule are kept as far as this one has them."""
    if bins:
        (first, stop), width = bins, automaton._width
        rising = first < stop
        zone = range(first, min(stop, width)) if rising else range(min(first, width - 1), stop, -1)
        if zone:
            return zone
    return range(automaton._width)[_body(automaton)][:DEFAULT_BINS]


class HistogramEngine(Additive):
    spec = SPEC

    def __init__(self, values: Values, sr: float, streams: int = 1) -> None:
        self._averages: list[Floats] = []
        self._noises: dict[int, NoiseBands] = {}
        super().__init__(values, sr, streams)

    @property
    def width(self) -> int:
        return len(_zone(self.settings[AUTOMATON], self.settings["bins"]))

    def reset(self) -> None:
        super().reset()
        self._averages = []
        self._renew()

    def _derive(self, changes: Values, values: Values) -> Values:
        derived = super()._derive(changes, values)
        width, bins = {**values, **derived}[AUTOMATON]._width, changes.get("bins")
        if bins and (bins[0] >= width or bins[1] > width) and AUTOMATON not in changes:
            raise ValueError(f"bins must lie within the rule's {width} bins, not {tuple(bins)}")
        return derived

    def _partial_count(self) -> int:
        self._zone = _zone(self.automaton, self.values["bins"])
        return len(self._zone)

    def _changed(self, names: Collection[str]) -> None:
        if AUTOMATON in names:
            self._averages = []
        super()._changed(names)
        if not _LOUDNESS.isdisjoint(names):
            self._aim()

    def _trigger(self) -> None:
        self.reset()
        if self.values["clock"] is not None:
            self._tick()

    def _hear(self) -> None:
        histogram = self.automaton.levels
        self.levels = np.empty(len(self._zone))
        _read_zone(histogram, self._zone.start, self._zone.step, self.levels)
        if not self._averages:
            self._averages = [arrays.copy(histogram) for _ in range(self.streams)]
        elapsed = (self.now - self._last_tick) / self.sr
        for average, smooth in zip(self._averages, self.controls["smooth"], strict=True):
            _average(histogram, -math.expm1(-elapsed / smooth) if smooth else 1.0, average)
        self._aim()

    def _aim(self) -> None:
        for stream, average in enumerate(self._averages):
            bank, noise = self._bank(stream), self.controls["noise"][stream]
            power, highest = 2 * RMS**2 * (1 - noise), CEILING * self.sr / self._base(stream)
            curve, tilt = self.controls["curve"][stream], self.controls["tilt"][stream]
            _read_zone(average, self._zone.start, self._zone.step, bank.amplitudes)
            _weigh(bank.amplitudes, curve, tilt / _DB_PER_OCTAVE, bank.ratios, highest, power)
            if noise and stream not in self._noises:
                self._noises[stream] = NoiseBands(self.sr, chance.key(self.values["seed"], stream))
            if stream in self._noises:
                bands = self._noises[stream].levels
                _wide_shapes(average[_body(self.automaton)], RMS * math.sqrt(noise), bands)

    def _smoothing(self, stream: int) -> float:
        """The average does most of it. This only joins one generation to the next."""
        return min(self.controls["smooth"][stream], max(self.period / self.sr / 2, 0.005))

    def _sound_stream(self, stream: int, out: Floats, span: slice, inputs: Inputs) -> None:
        super()._sound_stream(stream, out, span, inputs)
        if noise := self._noises.get(stream):
            lowest = self._base(stream) * self._bank(stream).ratios[0]
            noise.add_to(out, lowest, pole(self._smoothing(stream), self.sr), self.now)
        strings.limit(out)
