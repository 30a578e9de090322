"""The oscillator bank as a PyoObject."""

from collections.abc import Sequence
from typing import Any

from pyoca.checks import DefaultSize
from pyoca.instruments.bank.engine import BankEngine
from pyoca.instruments.bank.spec import USUAL_RULE
from pyoca.objects.base import Control, Instrument


class CAOscBank(Instrument):
    """A bank of oscillators, each as loud as its cell (Comajuncosas, 1998).

    A partial's amplitude is level ** curve / size, so the sum cannot clip.

    Example:
        >>> drone = CAOscBank.preset("cellular-vox", freq=[80, 80.3]).out()
        >>> drone.freq = "G2"
    """

    engine = BankEngine

    def __init__(
        self,
        rule: Any = USUAL_RULE,
        size: int = DefaultSize(32),
        time: Control | None = 0.1,
        freq: Control = 100,
        mapping: str = "additive",
        stretch: Control = 1,
        *,
        table: Any = None,
        curve: Control = 2,
        freqs: Sequence[float | str] | None = None,
        scale: Any = None,
        root: float | str | None = None,
        glide: Control = 0.02,
        smooth: Control = 0.01,
        clock: Any = None,
        init: Any = None,
        seed: int | None = None,
        loop: int | None = None,
        revive: bool = False,
        toward: Any = None,
        morph: Control = 0,
        tilt: Control = 0,
        trigger: Any = None,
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
