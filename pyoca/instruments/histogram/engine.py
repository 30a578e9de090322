"""Histogram mapping synthesis (Serquera and Miranda)."""

import math
from collections.abc import Collection, Hashable
from typing import Any, ClassVar, Self

import numpy as np

from pyoca import chance, checks
from pyoca.automata.base import Automaton
from pyoca.automata.hodgepodge import Coupled
from pyoca.dsp import space
from pyoca.dsp.level import Limiter, pole
from pyoca.dsp.simd import LANES
from pyoca.engine import morphing, rebuilding, state
from pyoca.engine.additive import TUNING, AdditiveEngine
from pyoca.engine.base import is_restore
from pyoca.engine.changes import AUTOMATON, TOWARD
from pyoca.engine.evolving import body
from pyoca.engine.values import Values
from pyoca.instruments.histogram import constants
from pyoca.instruments.histogram.noise import NoiseBands
from pyoca.instruments.histogram.second_spectrum import SecondSpectrum
from pyoca.instruments.histogram.spec import DEFAULT_BINS, SPEC
from pyoca.instruments.histogram.spectrum import RMS, Spectrum, disorder
from pyoca.jit import Floats

_LOUDNESS = TUNING | {"curve", "tilt", "noise", "freq", "morph"}
_TRANSIENT = 2 * RMS / math.sqrt(LANES)  # in each band, so that it starts 6 dB above the tone
_TRANSIENT_SECONDS = 0.03


def _zone(values: Values, automaton: Automaton) -> range:
    """Bins that were chosen for another rule are kept as far as this one has them."""
    if values["bins"]:
        (first, stop), width = values["bins"], automaton._width
        rising = first < stop
        zone = range(first, min(stop, width)) if rising else range(min(first, width - 1), stop, -1)
        if zone:
            return zone
    return body(automaton)[:DEFAULT_BINS]


def _bins(values: Values, automaton: Automaton) -> tuple[int, range, range]:
    """How many there are, those that become partials, and those that become noise."""
    partials = len(_zone(values, values[AUTOMATON]))
    return automaton._width, _zone(values, automaton)[:partials], body(automaton)


def _weight(elapsed: float, smooth: float) -> float:
    """That of a new generation in the average."""
    return -math.expm1(-elapsed / smooth) if smooth else 1.0


def _start_averaging(spectra: list[Spectrum]) -> None:
    for spectrum in spectra:
        spectrum.is_new = True


class HistogramEngine(AdditiveEngine):
    spec = SPEC
    kept: ClassVar[tuple[str, ...]] = ("banks", "_spectra", "_noises", "_bursts", "_toward_spectra")
    rule_parameters = (*AdditiveEngine.rule_parameters, *constants.NAMES)
    random_families = ("hodgepodge",)

    @classmethod
    def plan_cells(cls, changes: Values, values: Values) -> Values:
        return constants.plan(changes, values, super().plan_cells)

    @classmethod
    def options_of(cls, automaton: Automaton) -> Values:
        return constants.read(automaton)

    @classmethod
    def plan_restore(cls, changes: Values, values: Values, data: Values) -> Values:
        staged = super().plan_restore(changes, values, data)
        is_given = checks.flag("grid_given", data.get("grid_given", False))
        return {**staged, "_grid": staged["grid"] if is_given else None}

    @classmethod
    def describe(cls, automaton: Automaton, values: Values) -> Values:
        given = {"grid_given": True} if values.get("_grid") else {}
        return super().describe(automaton, values) | given

    @classmethod
    def check_planting(cls, row: Any, column: Any, values: Values) -> tuple[int, int]:
        if not isinstance(machine := values[AUTOMATON], Coupled):
            raise ValueError("plant needs a rule with zones, such as planted")
        if (row is None) != (column is None):
            raise ValueError("plant takes a row and a column, or neither")
        rows, columns = machine.cells.shape
        if row is None:
            return rows // 2, columns // 2
        row = checks.integer("row", row, -rows, rows - 1)
        return row % rows, checks.integer("column", column, -columns, columns - 1) % columns

    @classmethod
    def derive(cls, changes: Values, values: Values, sr: float) -> Values:
        width, bins = values[AUTOMATON]._width, changes.get("bins")
        if bins and (bins[0] >= width or bins[1] > width) and not is_restore(changes):
            raise ValueError(f"bins must lie within the rule's {width} bins, not {tuple(bins)}")
        return super().derive(changes, values, sr)

    @classmethod
    def width_of(cls, values: Values) -> int:
        return len(_zone(values, values[AUTOMATON]))

    @classmethod
    def layout(cls, values: Values) -> Hashable:
        return tuple(_bins(values, each) for each in (values[AUTOMATON], *values[TOWARD][:1]))

    def build(self) -> None:
        super().build()
        bins, zone, wide = _bins(self.values, self.automaton)
        self._noises = [NoiseBands(self.sr, self.rows(stream)) for stream in range(self.streams)]
        self._spectra = [
            Spectrum(bins, zone, wide, bank.ratios, bank.amplitudes, noise.levels)
            for bank, noise in zip(self.banks, self._noises, strict=True)
        ]
        self._seconds = [
            SecondSpectrum(*_bins(self.values, second), bank.ratios)
            for second in self.values[TOWARD][:1]
            for bank in self.banks
        ]
        self._toward_spectra = [second.spectrum for second in self._seconds]
        self._bursts = [NoiseBands(self.sr, self.rows(stream)) for stream in range(self.streams)]
        for burst in self._bursts:
            burst.smooth = pole(_TRANSIENT_SECONDS, self.sr)
        limiter = Limiter()
        limiter.sound = self.out
        self.units += [*self._noises, *self._bursts, limiter]
        self._joined_period = 0.0

    def update(self, names: Collection[str]) -> None:
        super().update(names)
        controls = self.controls
        for stream, (spectrum, noise) in enumerate(zip(self._spectra, self._noises, strict=True)):
            burst = self._bursts[stream]
            if not _LOUDNESS.isdisjoint(names):
                spectrum.curve, spectrum.noise = (
                    controls["curve"][stream],
                    controls["noise"][stream],
                )
                spectrum.slope, spectrum.highest = self.slope(stream), self.highest_ratio(stream)
                spectrum.run(0, 0)
                noise.lowest = burst.lowest = self.base(stream) * self.banks[stream].ratios[0]
                if self._seconds:
                    self._seconds[stream].follow(spectrum)
                    self._mix(stream)
            if "seed" in names:
                noise.key = chance.key(self.values["seed"], self.voice + stream)
                burst.key = chance.key(noise.key, 0)
            if "spread" in names and self.channels:
                space.place(controls["spread"][0], self.channels, noise.places)
                space.place(controls["spread"][0], self.channels, burst.places)
        if "smooth" in names or "time" in names or "clock" in names:
            self._join_generations()

    def take_over(self, old: Self) -> None:
        super().take_over(old)
        names = ["_noises", "_bursts"]
        for name in ("_spectra", "_toward_spectra"):
            ours, theirs = ([len(each.average) for each in getattr(e, name)] for e in (self, old))
            names += [name] * (ours == theirs)
        state.write_back(state.gather(old, names), state.gather(self, names))

    def take_automaton(self, new: Automaton) -> None:
        toward = self.toward
        super().take_automaton(new)
        if self.values["_adopt"] != rebuilding.WHOLE:
            _start_averaging(self._spectra)
        if self.toward is not toward:
            _start_averaging(self._toward_spectra)

    def reset(self) -> None:
        super().reset()
        _start_averaging(self._spectra + self._toward_spectra)

    def plant(self, row: int, column: int) -> None:
        """The machine may still be waiting for its beat, and then nothing is planted."""
        if isinstance(machine := self.automaton, Coupled):
            rows, columns = machine._cells.shape
            machine.control._set_cell(row % rows * columns + column % columns, 1)
            self.stalls.forget()

    def follow_morph(self) -> None:
        """`update` has done so."""

    def read_levels(self) -> Floats:
        self._histogram = self.all_levels(self.automaton)
        return self._histogram

    def hear(self, levels: Floats) -> None:
        self.levels, elapsed = np.empty(self.width), (self.now - self.last_tick) / self.sr
        for spectrum, smooth in zip(self._spectra, self.controls["smooth"], strict=True):
            spectrum.hear(levels, _weight(elapsed, smooth), self.levels)
        if self._seconds and self.toward:
            self._hear_toward(self.all_levels(self.toward), elapsed)
        if self.period != self._joined_period:
            self._join_generations()

    def begin(self) -> None:
        if any(amounts := self.controls["transient"]):
            level = _TRANSIENT * disorder(self._histogram, self.automaton._first_bin)
            for burst, amount in zip(self._bursts, amounts, strict=True) if level else ():
                burst.strike(amount * level)

    def _hear_toward(self, histogram: Floats, elapsed: float) -> None:
        for stream, second in enumerate(self._seconds):
            weight = _weight(elapsed, self.controls["smooth"][stream])
            second.spectrum.hear(histogram, weight, second.levels)
            self._mix(stream)
        self.levels = morphing.mixed(self.levels, second.levels, self.controls["morph"][0])

    def _mix(self, stream: int) -> None:
        amplitudes, bands = self.banks[stream].amplitudes, self._noises[stream].levels
        self._seconds[stream].mix_into(amplitudes, bands, self.controls["morph"][0])

    def _join_generations(self) -> None:
        """The average does most of the smoothing. This only joins one generation to the next."""
        self._joined_period = self.period
        longest = max(self.period / self.sr / 2, 0.005)
        for bank, noise, smooth in zip(
            self.banks, self._noises, self.controls["smooth"], strict=True
        ):
            bank.smooth = noise.smooth = pole(min(smooth, longest), self.sr)
