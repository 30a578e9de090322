"""What a player shares with its engines."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field

from pyoca.engine.events import GenerationEvent, StreamEvent
from pyoca.engine.tempo import Grid
from pyoca.jit import Floats


def _ignore(*_: object) -> None:
    pass


def _raise(_: str, error: Exception) -> None:
    raise error


@dataclass(eq=False, slots=True)
class Context:
    """Attributes:
    block: Samples in a block.
    inputs: This block of each audio-rate parameter, as (channels, samples).
    out: The finished block, as (streams, samples).
    block_start: The first sample of the block that is being rendered.
    grid_offset: What the grid's count of samples is ahead of the player's.
    wanted: The extra streams that are in use. Only they get `events`, which the host takes.
    discard: Takes what should not be freed in the audio callback.
    report: Takes an error that did not stop the sound, and where it happened.
    warn: Takes advice for the performer.
    """

    sr: float
    block: int
    grid: Grid
    inputs: dict[str, Floats]
    out: Floats
    block_start: int = 0
    grid_offset: int = 0
    wanted: Collection[str] = ()
    events: list[StreamEvent] = field(default_factory=list)
    watchers: tuple[Callable[[GenerationEvent], object], ...] = ()
    discard: Callable[[object], object] = _ignore
    report: Callable[[str, Exception], object] = _raise
    warn: Callable[[str], object] = _ignore

    def close(self) -> None:
        """Let go of the host."""
        self.discard, self.report, self.warn = _ignore, _ignore, _ignore
        self.watchers = self.wanted = ()
