"""Alloy sounds (Tavares et al., 2021), live."""

from collections.abc import Collection

from pyoca import arrays
from pyoca.dsp.crossfade import Crossfader
from pyoca.engine.base import Inputs, Values
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.evolving import Evolving
from pyoca.instruments.alloy.masking import LiveMasker
from pyoca.instruments.alloy.spec import SPEC
from pyoca.jit import Floats

_ALL_OF_A = arrays.zeros(1)


class AlloyEngine(Evolving):
    spec = SPEC

    def __init__(self, values: Values, sr: float, streams: int = 1) -> None:
        self._maskers: list[Crossfader[LiveMasker]] = []
        self._frame = 0
        super().__init__(values, sr, streams)

    def _changed(self, names: Collection[str]) -> None:
        super()._changed(names)
        if (frame := self.values["frame"]) != self._frame:
            self._frame = frame
            for maskers in self._maskers:
                maskers.replace(LiveMasker(frame, self.sr), wait=2 * frame)
            self._maskers = self._maskers or [
                Crossfader(LiveMasker(frame, self.sr), self.sr) for _ in range(self.streams)
            ]
        if AUTOMATON in names:
            self.refresh()

    def _sound(self, out: Floats, span: slice, inputs: Inputs) -> None:
        for stream in range(self.streams):
            self._blend(
                stream, inputs["a"][stream, span], inputs["b"][stream, span], out[stream, span]
            )

    def _blend(self, stream: int, a: Floats, b: Floats, out: Floats) -> None:
        levels = self.levels if self.levels.size else _ALL_OF_A
        overlap, smooth = self.controls["overlap"][stream], self.controls["smooth"][stream]

        def draw(masker: LiveMasker, sound: Floats) -> None:
            masker.process(a, b, levels, self.values["bands"], overlap, smooth, sound)

        self._maskers[stream].render(out, draw)
