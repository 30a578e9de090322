"""Alloy sounds (Tavares et al., 2021), live."""

from collections.abc import Collection, Hashable
from typing import ClassVar, Self

import numpy as np

from pyoca.dsp import space
from pyoca.engine.evolving import AutomatonEngine
from pyoca.engine.values import Values
from pyoca.instruments.alloy.masking import LiveMasker
from pyoca.instruments.alloy.spec import SPEC
from pyoca.jit import Floats


class AlloyEngine(AutomatonEngine):
    spec = SPEC
    random_families = ("probabilistic", "elementary")
    kept: ClassVar[tuple[str, ...]] = ("maskers",)

    @classmethod
    def layout(cls, values: Values) -> Hashable:
        return cls.width_of(values), values["frame"]

    @classmethod
    def latency_of(cls, values: Values) -> int:
        return int(values["frame"])

    def build(self) -> None:
        self._frame: int = self.values["frame"]
        self.maskers = [
            LiveMasker(self._frame, self.sr, self.input("a", i), self.input("b", i), self.rows(i))
            for i in range(self.streams)
        ]
        self.units += self.maskers
        self.heard: Floats = np.zeros(1)  # all of a, until the first generation

    def update(self, names: Collection[str]) -> None:
        if "smooth" in names:
            for live, smooth in zip(self.maskers, self.controls["smooth"], strict=False):
                live.masker.set_smooth(smooth)
        if "bands" in names or "overlap" in names:
            self.hear(self.heard)
        if self.channels > 1 and ("spread" in names or "bands" in names):
            self._place_bands()

    def hear(self, levels: Floats) -> None:
        self.heard = levels
        for live, overlap in zip(self.maskers, self.controls["overlap"], strict=False):
            live.masker.aim(levels, self.values["bands"], overlap, live.target)

    def take_over(self, old: Self) -> None:
        if old._frame == self._frame:
            self.resume(old.state())
        else:
            self.warm_up = 2 * self._frame

    def _place_bands(self) -> None:
        gains = np.empty(self.width)
        for speaker in range(self.channels):
            space.gains(self.places, speaker, self.channels, gains)
            for live in self.maskers:
                live.masker.aim(gains, self.values["bands"], 0.0, live.masker.pans[speaker])
