"""What the bank and histogram synthesis share: one tuned oscillator for each level."""

import math
from collections.abc import Collection
from typing import ClassVar, Self

import numpy as np

from pyoca import arrays
from pyoca.dsp.level import pole
from pyoca.dsp.oscillators import OscillatorBank
from pyoca.dsp.partials import CEILING
from pyoca.dsp.wavetable import SINE
from pyoca.engine import pitch, tuning
from pyoca.engine.common import MAPPINGS
from pyoca.engine.events import PARTIAL_STREAMS, AuxStream, GenerationEvent
from pyoca.engine.evolving import AutomatonEngine
from pyoca.engine.values import Signal, Values
from pyoca.jit import Floats

TUNING = frozenset({"mapping", "stretch", "freqs", "scale", "root"})
_BASE = frozenset({"freq", "freqs", "scale", "root"})
_DB_PER_OCTAVE = 20 * math.log10(2)


class AdditiveEngine(AutomatonEngine):
    voices_parameter = "freqs"
    kept: ClassVar[tuple[str, ...]] = ("banks",)
    aux_streams: ClassVar[dict[str, AuxStream]] = AutomatonEngine.aux_streams | PARTIAL_STREAMS

    @classmethod
    def derive(cls, changes: Values, values: Values, sr: float) -> Values:
        derived = super().derive(changes, values, sr)
        if changes.get("freqs") is not None:
            derived["_freqs"] = np.array(changes["freqs"])
        if changes.get("scale") is not None:
            derived["_scale"] = tuning.degrees(changes["scale"])
        return derived

    def build(self) -> None:
        table = self.values.get("_table", SINE)
        self.banks = [
            OscillatorBank(self.width, self.sr, self.rows(stream), table)
            for stream in range(self.streams)
        ]
        self.units += self.banks
        self._follows = False

    def update(self, names: Collection[str]) -> None:
        if not TUNING.isdisjoint(names):
            self._tune()
        if not _BASE.isdisjoint(names):
            follows = isinstance(self.values["freq"], Signal) and self._fixed_base() is None
            for stream, bank in enumerate(self.banks):
                bank.base = self.base(stream)
                if follows != self._follows:
                    bank.follow(self.input("freq", stream) if follows else None)
            self._follows = follows
        if "glide" in names:
            for bank, glide in zip(self.banks, self.controls["glide"], strict=True):
                bank.glide = pole(glide, self.sr)
        if "spread" in names:
            for bank in self.banks:
                arrays.copy_into(self.places, bank.places)

    def take_over(self, old: Self) -> None:
        for bank, before in zip(self.banks, old.banks, strict=True):
            bank.continue_from(before)

    def trigger(self) -> None:
        """A note begins at its pitch, and at once, whatever clock the next generation waits for."""
        self.reset()
        for bank in self.banks:
            bank.jump()
        if self.next_event() > self.now and self.count():
            self.announce()

    def base(self, stream: int) -> float:
        """The frequency that a bank's ratios multiply."""
        return self._fixed_base() or self.controls["freq"][stream]

    def highest_ratio(self, stream: int) -> float:
        return CEILING * self.sr / self.base(stream)

    def slope(self, stream: int) -> float:
        """`tilt`, as the power to which a partial's ratio is raised."""
        return self.controls["tilt"][stream] / _DB_PER_OCTAVE

    def current(self, stream: str) -> Floats:
        if stream == "freq":
            return arrays.scaled(self.banks[0].present_ratios, self.base(0))
        return self.banks[0].present_amplitudes if stream == "amp" else self.levels

    def event(self) -> GenerationEvent:
        bank = self.banks[0]
        voices = arrays.paired(arrays.scaled(bank.ratios, self.base(0)), bank.amplitudes)
        return super().event()._replace(voices=voices)

    def _fixed_base(self) -> float | None:
        if self.values["freqs"] is not None:
            return 1.0
        if self.values["scale"] is not None and self.values["root"] is not None:
            return pitch.hertz(self.values["root"])
        return None

    def _tune(self) -> None:
        for stream, bank in enumerate(self.banks):
            if self.values["freqs"] is not None:
                tuning.repeat(self.values["_freqs"], bank.ratios)
            elif self.values["scale"] is not None:
                tuning.climb(self.values["_scale"], 0, math.inf, bank.ratios)
                tuning.to_hertz(bank.ratios, 0, 1)
            else:
                mapping = MAPPINGS.index(self.values["mapping"])
                tuning.spread(mapping, self.controls["stretch"][stream], bank.ratios)
