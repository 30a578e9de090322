"""The oscillator bank of Comajuncosas (1998)."""

from collections.abc import Collection
from typing import Any

import numpy as np

from pyoca.dsp.wavetable import SINE, Wavetable
from pyoca.engine.additive import Additive
from pyoca.engine.base import Values
from pyoca.engine.values import Samples
from pyoca.instruments.bank.spec import SPEC
from pyoca.jit import Floats, kernel


@kernel("void(f8[::1], f8, f8[::1])")
def _shape(levels: Floats, curve: float, amplitudes: Floats) -> None:
    share = 1 / amplitudes.size
    for i in range(min(levels.size, amplitudes.size)):
        level = levels[i]
        amplitudes[i] = share * (level * level if curve == 2 else level**curve)


def _wavetable(table: Any) -> Wavetable:
    if table is None:
        return SINE
    if isinstance(table, Samples):
        return Wavetable.from_cycle(table.data[0])
    return Wavetable.from_sines(np.array(table))


class BankEngine(Additive):
    spec = SPEC

    def _derive(self, changes: Values, values: Values) -> Values:
        derived = super()._derive(changes, values)
        if "table" in changes:
            derived["_table"] = _wavetable(changes["table"])
        return derived

    def _changed(self, names: Collection[str]) -> None:
        super()._changed(names)
        if "curve" in names:
            self._aim()

    def _hear(self) -> None:
        super()._hear()
        self._aim()

    def _aim(self) -> None:
        for stream, curve in enumerate(self.controls["curve"]):
            _shape(self.levels, curve, self._bank(stream).amplitudes)
