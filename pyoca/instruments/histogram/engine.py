"""Histogram mapping synthesis (Serquera and Miranda)."""

import math
from collections.abc import Collection, Hashable
from typing import ClassVar, Self

import numpy as np

from pyoca import chance
from pyoca.automata.base import Automaton
from pyoca.dsp import space
from pyoca.dsp.level import Limiter, pole
from pyoca.engine import state
from pyoca.engine.additive import TUNING, AdditiveEngine
from pyoca.engine.base import is_restore
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.evolving import body
from pyoca.engine.values import Values
from pyoca.instruments.histogram.noise import NoiseBands
from pyoca.instruments.histogram.spec import DEFAULT_BINS, SPEC
from pyoca.instruments.histogram.spectrum import Spectrum
from pyoca.jit import Floats

_LOUDNESS = TUNING | {"curve", "tilt", "noise", "freq"}


def _zone(values: Values) -> range:
    """Bins that were chosen for another rule are kept as far as this one has them."""
    if values["bins"]:
        (first, stop), width = values["bins"], values[AUTOMATON]._width
        rising = first < stop
        zone = range(first, min(stop, width)) if rising else range(min(first, width - 1), stop, -1)
        if zone:
            return zone
    return body(values[AUTOMATON])[:DEFAULT_BINS]


class HistogramEngine(AdditiveEngine):
    spec = SPEC
    kept: ClassVar[tuple[str, ...]] = ("banks", "_spectra", "_noises")

    @classmethod
    def derive(cls, changes: Values, values: Values, sr: float) -> Values:
        width, bins = values[AUTOMATON]._width, changes.get("bins")
        if bins and (bins[0] >= width or bins[1] > width) and not is_restore(changes):
            raise ValueError(f"bins must lie within the rule's {width} bins, not {tuple(bins)}")
        return super().derive(changes, values, sr)

    @classmethod
    def width_of(cls, values: Values) -> int:
        return len(_zone(values))

    @classmethod
    def layout(cls, values: Values) -> Hashable:
        return values[AUTOMATON]._width, _zone(values), body(values[AUTOMATON])

    def build(self) -> None:
        super().build()
        bins, zone, wide = self.automaton._width, _zone(self.values), body(self.automaton)
        self._noises = [NoiseBands(self.sr, self.rows(stream)) for stream in range(self.streams)]
        self._spectra = [
            Spectrum(bins, zone, wide, bank.ratios, bank.amplitudes, noise.levels)
            for bank, noise in zip(self.banks, self._noises, strict=True)
        ]
        limiter = Limiter()
        limiter.sound = self.out
        self.units += [*self._noises, limiter]
        self._joined_period = 0.0

    def update(self, names: Collection[str]) -> None:
        super().update(names)
        controls = self.controls
        for stream, (spectrum, noise) in enumerate(zip(self._spectra, self._noises, strict=True)):
            if not _LOUDNESS.isdisjoint(names):
                spectrum.curve, spectrum.noise = (
                    controls["curve"][stream],
                    controls["noise"][stream],
                )
                spectrum.slope, spectrum.highest = self.slope(stream), self.highest_ratio(stream)
                spectrum.run(0, 0)
                noise.lowest = self.base(stream) * self.banks[stream].ratios[0]
            if "seed" in names:
                noise.key = chance.key(self.values["seed"], self.voice + stream)
            if "spread" in names and self.channels:
                space.place(controls["spread"][0], self.channels, noise.places)
        if "smooth" in names or "time" in names or "clock" in names:
            self._join_generations()

    def take_over(self, old: Self) -> None:
        super().take_over(old)
        names = [
            "_noises",
            *["_spectra"] * (self.automaton._width == len(self._spectra[0].average)),
        ]
        state.write_back(state.gather(old, names), state.gather(self, names))

    def take_automaton(self, new: Automaton) -> None:
        super().take_automaton(new)
        self._start_averaging()

    def reset(self) -> None:
        super().reset()
        self._start_averaging()

    def read_levels(self) -> Floats:
        return self.all_levels()

    def hear(self, levels: Floats) -> None:
        self.levels, elapsed = np.empty(self.width), (self.now - self.last_tick) / self.sr
        for spectrum, smooth in zip(self._spectra, self.controls["smooth"], strict=True):
            spectrum.hear(levels, -math.expm1(-elapsed / smooth) if smooth else 1.0, self.levels)
        if self.period != self._joined_period:
            self._join_generations()

    def _start_averaging(self) -> None:
        for spectrum in self._spectra:
            spectrum.is_new = True

    def _join_generations(self) -> None:
        """The average does most of the smoothing. This only joins one generation to the next."""
        self._joined_period = self.period
        longest = max(self.period / self.sr / 2, 0.005)
        for bank, noise, smooth in zip(
            self.banks, self._noises, self.controls["smooth"], strict=True
        ):
            bank.smooth = noise.smooth = pole(min(smooth, longest), self.sr)
