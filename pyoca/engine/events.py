"""What an instrument tells its host, besides sound."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from pyoca.jit import Floats

_NONE: Mapping[str, Any] = MappingProxyType({})


class GenerationEvent(NamedTuple):
    """A generation as it begins to sound.

    Attributes:
        voices: A (frequency, amplitude) row for each partial.
        values, controls: The parameters as they then were. See `Engine`.
        step: The playhead's place in a step pattern.
    """

    generation: int
    sample: int
    levels: Floats
    voices: Floats | None = None
    notes: tuple[Any, ...] = ()
    values: Mapping[str, Any] = _NONE
    controls: Mapping[str, list[float]] = _NONE
    step: int | None = None


class AuxStream(NamedTuple):
    """An extra stream, such as ["trig"].

    Attributes:
        held: If not, it is 1 for a single sample.
        moves: Whether it changes between events too, and so is read after every block.
    """

    per_cell: bool
    held: bool
    moves: bool = False


class StreamEvent(NamedTuple):
    """From `sample` on, an extra stream has these values: for all its cells, or for one."""

    sample: int
    stream: str
    values: Floats
    cell: int | None


PARTIAL_STREAMS = dict.fromkeys(("amp", "freq"), AuxStream(per_cell=True, held=True, moves=True))
