"""Alloy sounds as a PyoObject."""

from typing import Any

from pyoca.checks import DefaultSize, choice
from pyoca.instruments.alloy.engine import AlloyEngine
from pyoca.instruments.alloy.spec import USUAL_RULE
from pyoca.objects.base import Control, Instrument


class Alloy(Instrument):
    """Two sounds in one: each cell gives its band to one or the other (Tavares et al., 2021).

    Example:
        >>> mix = Alloy(SuperSaw([110, 111], mul=0.2), PinkNoise(0.3), "stripes").out()
    """

    engine = AlloyEngine

    def __init__(
        self,
        a: Any,
        b: Any,
        rule: Any = USUAL_RULE,
        size: int = DefaultSize(20),
        time: Control | None = 0.25,
        *,
        frame: int = 1024,
        bands: str = "linear",
        overlap: Control = 0,
        smooth: Control = 0.1,
        clock: Any = None,
        init: Any = None,
        seed: int | None = None,
        loop: int | None = None,
        revive: bool = False,
        toward: Any = None,
        morph: Control = 0,
        channels: int | None = None,
        spread: Control = 1,
        loudness: Control | None = None,
        guard: str | None = None,
        name: str | None = None,
        mul: Control = 1,
        add: Control = 0,
    ) -> None:
        self._build(locals())

    @property
    def latency(self) -> int:
        """How many samples late the output is."""
        return int(self.frame)

    def setInput(self, x: Any, fadetime: float = 0.05, slot: str = "a") -> None:
        """Crossfade the source "a" or "b" to another."""
        (self.setA if choice("slot", slot, ("a", "b")) == "a" else self.setB)(x, fadetime)
