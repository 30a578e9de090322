"""Histogram mapping synthesis as a PyoObject."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from pyoca.checks import integer
from pyoca.instruments.histogram.engine import HistogramEngine
from pyoca.jit import Floats
from pyoca.objects.base import Control, Instrument


class HistogramSynth(Instrument):
    """Partials that follow the histogram of a grid's states (Serquera and Miranda).

    Example:
        >>> beat = Metro(2).play()
        >>> pitch = TrigChoice(beat, [110, 165], init=110)
        >>> notes = HistogramSynth.preset("attack", freq=pitch, trigger=beat).out()
    """

    engine = HistogramEngine

    def __init__(
        self,
        rule: Any = "spiral",
        time: Control | None = 0.01,
        freq: Control = 110,
        *,
        bins: Sequence[int] | None = None,
        noise: Control = 0,
        transient: Control = 0,
        k: int | Sequence[int] | None = None,
        r1: int | Sequence[int] | None = None,
        r2: int | Sequence[int] | None = None,
        states: int | None = None,
        grid: int | Sequence[int] | None = None,
        mapping: str = "additive",
        stretch: Control = 1,
        freqs: Sequence[float | str] | None = None,
        scale: Any = None,
        root: float | str | None = None,
        glide: Control = 0.02,
        curve: Control = 1,
        tilt: Control = 0,
        trigger: Any = None,
        smooth: Control = 0.15,
        clock: Any = None,
        init: Any = None,
        seed: int | None = None,
        loop: int | None = None,
        revive: bool = False,
        toward: Any = None,
        morph: Control = 0,
        poly: bool = False,
        channels: int | None = None,
        spread: Control = 1,
        loudness: Control | None = None,
        guard: str | None = None,
        name: str | None = None,
        mul: Control = 1,
        add: Control = 0,
    ) -> None:
        self._build(locals())

    def plant(self, row: int | None = None, column: int | None = None) -> Self:
        """Occupy a cell of the zones, by default the middle one. With "planted" it grows."""
        place = HistogramEngine.check_planting(row, column, self._bridge.player.settings)
        return self._each(lambda engine: engine.plant(*place))

    def histograms(self, generations: int) -> Floats:
        """The histogram sequence from generation 0, as (generations, bins) shares of the cells.

        It is worked out on a copy, so the sound goes on undisturbed.
        """
        twin = self.automaton._fork()
        twin.reset()
        sequence = np.empty((integer("generations", generations, 0), twin._width))
        for row in sequence:
            row[:] = twin.levels
            twin.step()
        return sequence
