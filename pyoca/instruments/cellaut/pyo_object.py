"""The sequencer as a PyoObject."""

from collections.abc import Callable, Sequence
from typing import Any, Self

from pyoca.checks import DefaultSize
from pyoca.engine.player import Player
from pyoca.formats.paths import PathLike
from pyoca.instruments.cellaut import patterns, score
from pyoca.instruments.cellaut.engine import CellAutEngine
from pyoca.instruments.cellaut.notes import Note
from pyoca.instruments.cellaut.pyo_bridge import SequencerBridge
from pyoca.instruments.cellaut.spec import USUAL_RULE
from pyoca.objects.base import Control, Instrument


class CellAut(Instrument):
    """A sequencer that plays each generation as a chord (Lewis and Dannenberg).

    Example:
        >>> notes = CellAut(["A3", "C4", "D4", "E4", "G4"], time=0.125, rule=30).out()
        >>> notes.change(quantize=16, rule=90, notes="births")
    """

    engine = CellAutEngine
    _bridge_class = SequencerBridge
    _bridge: SequencerBridge

    def __init__(
        self,
        sounds: Sequence[Any] | None = None,
        time: Control | None = 0.2,
        rule: Any = USUAL_RULE,
        iterations: int | None = None,
        *,
        combine: str | Callable[[Any], Any] = "sum",
        size: int = DefaultSize(8),
        scale: Any = "major",
        root: float | str = 57,
        transpose: Control = 0,
        notes: str = "live",
        steps: int | None = None,
        direction: str = "forward",
        ghost: Control | None = None,
        pick: str = "all",
        chance: Control = 1,
        gate: Control = 1,
        swing: Control = 0,
        velocity: Control = 1,
        dynamics: str = "level",
        polyphony: int = 128,
        smooth: Control = 0.002,
        release: Control = 0.08,
        midi: int | None = None,
        channel: int | None = None,
        on_note: Callable[[Note], object] | None = None,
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
    def finished(self) -> bool:
        """Whether all `iterations` have been played, and have rung out."""
        engine = self._bridge.player.engine
        return engine.ended and not engine.is_sounding

    def saveMidi(self, path: PathLike, generations: int | None = None) -> None:
        """Write a standard MIDI file from generation 0. The default is `iterations`, or 80."""
        self._bridge.settle()
        score.write(path, self._bridge.player, generations)

    def play(self, dur: Any = 0, delay: Any = 0) -> Self:
        """Start, or start again from the top if all `iterations` have been played."""
        self._wake()
        super().play(dur, delay)
        return self

    def out(self, chnl: Any = 0, inc: int = 1, dur: Any = 0, delay: Any = 0) -> Self:
        """As `play`, and send it to the speakers."""
        self._wake()
        super().out(chnl, inc, dur, delay)
        return self

    def stop(self, wait: float = 0) -> Self:
        """Stop, and end every note, over MIDI too."""
        super().stop(wait)
        self._bridge.halt()
        return self

    def _cells_text(self) -> str:
        player = self._bridge.player
        ring, steps = player.automaton, player.engine.steps
        if not steps or ring._cells.ndim > 1 or ring._cells.size % steps:
            return super()._cells_text()
        return patterns.text(ring, steps, self._spec.view.look(player.settings).names)

    def _replace(self, old: Instrument, player: Player, name: str) -> None:
        super()._replace(old, player, name)
        self._bridge.listeners = getattr(old._bridge, "listeners", ())

    def _wake(self) -> None:
        self._bridge.halt()
        if self._bridge.player.engine.ended:
            self.reset()
