"""The oscillator bank of Comajuncosas (1998)."""

import zlib
from collections.abc import Collection, Hashable
from typing import Any

import numpy as np

from pyoca.dsp.level import pole
from pyoca.dsp.wavetable import SINE, Wavetable
from pyoca.engine.additive import TUNING, AdditiveEngine
from pyoca.engine.evolving import gives_shares
from pyoca.engine.values import Samples, Values
from pyoca.instruments.bank.spec import SPEC
from pyoca.jit import Floats, kernel, unchecked

_FEWEST_SHARES = 4.0  # so that a histogram with one peak is no louder than one with many


@unchecked
@kernel("void(f8[::1], f8, b1, f8, f8[::1], f8[::1])", allocates=False)
def _shape(
    levels: Floats, curve: float, is_sparse: bool, slope: float, ratios: Floats, amplitudes: Floats
) -> None:
    """The amplitudes add up to at most 1. Sparse levels share that out among themselves."""
    weights = total = 0.0
    for i in range(min(levels.size, amplitudes.size)):
        level, weight = levels[i], ratios[i] ** slope if slope else 1.0
        amplitudes[i] = weight * (level * level if curve == 2 else level**curve)
        weights, total = weights + weight, total + amplitudes[i]
    share = 1 / (max(total, _FEWEST_SHARES * weights / levels.size) if is_sparse else weights)
    for i in range(min(levels.size, amplitudes.size)):
        amplitudes[i] *= share


def _wavetable(table: Any) -> Wavetable:
    if table is None:
        return SINE
    if isinstance(table, Samples):
        return Wavetable.from_cycle(table.data[0])
    return Wavetable.from_sines(np.array(table))


class BankEngine(AdditiveEngine):
    spec = SPEC
    random_families = ("totalistic", "continuous")

    @classmethod
    def derive(cls, changes: Values, values: Values, sr: float) -> Values:
        derived = super().derive(changes, values, sr)
        if "table" in changes:
            table = derived["_table"] = _wavetable(changes["table"])
            derived["_table_mark"] = zlib.crc32(table.harmonics.tobytes())
        return derived

    @classmethod
    def layout(cls, values: Values) -> Hashable:
        return cls.width_of(values), values["_table_mark"]

    def build(self) -> None:
        super().build()
        self._heard: Floats | None = None

    def update(self, names: Collection[str]) -> None:
        super().update(names)
        if "smooth" in names:
            for bank, smooth in zip(self.banks, self.controls["smooth"], strict=True):
                bank.smooth = pole(smooth, self.sr)
        retilted = "tilt" in names or (any(self.controls["tilt"]) and not TUNING.isdisjoint(names))
        if self._heard is not None and ("curve" in names or retilted):
            self.hear(self._heard)

    def hear(self, levels: Floats) -> None:
        self._heard, is_sparse = levels, gives_shares(self.automaton)
        for stream, bank in enumerate(self.banks):
            curve, slope = self.controls["curve"][stream], self.slope(stream)
            _shape(levels, curve, is_sparse, slope, bank.ratios, bank.amplitudes)
