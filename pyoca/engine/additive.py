"""What the bank and histogram synthesis share: one tuned oscillator for each level."""

import math
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from pyoca.dsp.crossfade import Crossfader
from pyoca.dsp.oscillators import Oscillators
from pyoca.dsp.wavetable import SINE
from pyoca.engine import pitch, tuning
from pyoca.engine.base import GenerationEvent, Inputs, Values
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.common import HIGHEST_FREQ, LOWEST_FREQ, MAPPINGS
from pyoca.engine.evolving import Evolving
from pyoca.engine.values import Signal
from pyoca.jit import Floats, kernel

_TUNING = {"mapping", "stretch", "freqs", "scale", "root"}


@kernel("void(f8[::1], f8)")
def _keep_positive(frequencies: Floats, last: float) -> None:
    """Mirror what is below 0 Hz, and hold the last frequency where there is none."""
    for n in range(frequencies.size):
        if frequencies[n] != 0:
            last = min(max(abs(frequencies[n]), LOWEST_FREQ), HIGHEST_FREQ)
        frequencies[n] = last


@kernel("void(f8[::1], f8, f8[::1], f8[:, ::1])")
def pair_up(ratios: Floats, base: float, amplitudes: Floats, pairs: Floats) -> None:
    for i in range(len(pairs)):
        pairs[i, 0], pairs[i, 1] = ratios[i] * base, amplitudes[i]


@dataclass(slots=True, eq=False)
class _Layer:
    bank: Oscillators
    base: float


class Additive(Evolving):
    voices_parameter = "freqs"

    def __init__(self, values: Values, sr: float, streams: int = 1) -> None:
        self._layers: list[Crossfader[_Layer]] = []
        super().__init__(values, sr, streams)

    def _partial_count(self) -> int:
        return self.automaton._width

    def _aim(self) -> None:
        """Set every bank's amplitudes."""
        raise NotImplementedError

    def _smoothing(self, stream: int) -> float:
        return self.controls["smooth"][stream]

    def _bank(self, stream: int) -> Oscillators:
        return self._layers[stream].current.bank

    def _base(self, stream: int) -> float:
        """The frequency that a bank's ratios multiply."""
        if self.values["freqs"] is not None:
            return 1.0
        if self.values["scale"] is not None and self.values["root"] is not None:
            return pitch.hertz(self.values["root"])
        return self.controls["freq"][stream]

    def _derive(self, changes: Values, values: Values) -> Values:
        derived = super()._derive(changes, values)
        if changes.get("freqs") is not None:
            derived["_freqs"] = np.array(changes["freqs"])
        if changes.get("scale") is not None:
            derived["_scale"] = tuning.degrees(changes["scale"])
        return derived

    def _changed(self, names: Collection[str]) -> None:
        super()._changed(names)
        count = self._partial_count()
        if not self._layers:
            table = self.values.get("_table", SINE)
            layers = [
                _Layer(Oscillators(count, self.sr, table), self._base(stream))
                for stream in range(self.streams)
            ]
            self._layers = [Crossfader(layer, self.sr) for layer in layers]
            self._tune()
        elif "table" in names or count != self._bank(0).ratios.size:
            self._renew()
        elif not _TUNING.isdisjoint(names):
            self._tune()
        if AUTOMATON in names or "table" in names or "bins" in names:
            self.refresh()

    def _renew(self) -> None:
        """Crossfade to new banks, which start at their pitch with no glide."""
        count, table = self._partial_count(), self.values.get("_table", SINE)
        for layers in self._layers:
            old = layers.current
            layers.replace(_Layer(old.bank.successor(count, table), old.base))
        self._tune()

    def _tune(self) -> None:
        for stream in range(self.streams):
            ratios = self._bank(stream).ratios
            if self.values["freqs"] is not None:
                tuning.repeat(self.values["_freqs"], ratios)
            elif self.values["scale"] is not None:
                tuning.climb(self.values["_scale"], 0, math.inf, ratios)
                tuning.to_hertz(ratios, 0, 1)
            else:
                mapping = MAPPINGS.index(self.values["mapping"])
                tuning.spread(mapping, self.controls["stretch"][stream], ratios)

    def event(self) -> GenerationEvent:
        bank = self._bank(0)
        voices = np.empty((bank.ratios.size, 2))
        pair_up(bank.ratios, self._base(0), bank.amplitudes, voices)
        return super().event()._replace(voices=voices)

    def _sound(self, out: Floats, span: slice, inputs: Inputs) -> None:
        for stream in range(self.streams):
            self._sound_stream(stream, out[stream, span], span, inputs)

    def _sound_stream(self, stream: int, out: Floats, span: slice, inputs: Inputs) -> None:
        layers = self._layers[stream]
        current = layers.current
        smooth, glide = self._smoothing(stream), self.controls["glide"][stream]
        base: float | Floats = self._base(stream)
        fixed = self.values["freqs"] or (self.values["scale"] and self.values["root"] is not None)
        if isinstance(self.values["freq"], Signal) and not fixed:
            base = inputs["freq"][stream, span]
            _keep_positive(base, current.base)
        current.base = float(base[-1]) if isinstance(base, np.ndarray) else base

        def draw(layer: _Layer, sound: Floats) -> None:
            layer.bank.render(sound, base if layer is current else layer.base, smooth, glide)

        layers.render(out, draw)
