"""What hosts that send messages need to know of an instrument: its verbs, replies and cost.

Costs are rough seconds of processor time. `python -m tests.benchmarks osc` sets them beside what
it measures.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from pyoca.engine.values import HostValue

CHANGE = 20e-6
BLOCK = 12e-6
GENERATION = 50e-6
CELL = 3e-9
LEVEL = 30e-9
SINE = 0.5e-9  # a partial for a sample, while its pitch moves

MOST_VOICES = 512


class Setup(NamedTuple):
    """An object as it is, or would be after a change: `width` levels from `cells` cells."""

    values: Mapping[str, Any]
    width: int
    cells: int
    sr: float
    block: int

    def highest(self, name: str, otherwise: float) -> float:
        """The highest of a parameter's values. A signal's is not known."""
        value = self.values[name]
        if isinstance(value, HostValue):
            return otherwise
        return float(max(value) if isinstance(value, list) else value)


class Load(NamedTuple):
    """What one stream costs, but for how often its generations come."""

    steady: float  # each second
    generation: float
    rebuild: float  # to put a new automaton, tuning or frame in place
    width: int
    cells: int = 0
    per_trigger: int = 0  # generations' worth, for each trigger
    notes: int = 0  # in a generation
    voice: float = 0.0  # each second, for each note that sounds
    most_voices: int = 0
    gate: float = 0.0  # a note's length in generations, and then
    tail: float = 0.0  # in seconds

    @property
    def refresh(self) -> float:
        """To aim the sound again, with no new generation."""
        return CHANGE + self.width * LEVEL + self.cells * CELL / 3

    def per_second(self, rate: float) -> float:
        voices = min(self.most_voices, self.notes * (self.gate + rate * self.tail))
        return self.steady + rate * self.generation + voices * self.voice


def automaton_load(setup: Setup) -> Load:
    """The cells alone, with no sound."""
    generation = GENERATION + setup.cells * CELL + setup.width * LEVEL
    return Load(0, generation, 2 * generation + 100e-6, setup.width, setup.cells)


def _unknown_load(setup: Setup) -> Load:
    return automaton_load(setup)._replace(steady=setup.sr * setup.width * 4 * SINE)


class Verb(NamedTuple):
    """A message that an object takes, besides its parameters.

    Attributes:
        usage: Its arguments. Brackets mark what may be left out, and dots what may be repeated.
        example: Arguments for a help patch. None leaves it out of them.
        act: Is given the PyoObject and the arguments.
        changes: Is given the arguments, and returns new values for parameters.
        read: Is given the player between two blocks, and returns a row for the reply `reply`.
        cost: The audio thread's work, given the object's load and the number of arguments.
        same_as: The verb for which it is another name.
    """

    usage: str
    help: str
    example: str | None = ""
    act: Callable[..., object] | None = None
    read: Callable[[Any], Any] | None = None
    reply: str = ""
    cost: Callable[[Load, int], float] = lambda load, _: load.refresh
    same_as: str = ""
    changes: Callable[..., dict[str, Any]] | None = None


class Row(NamedTuple):
    """The reply from which a host can make the sound itself.

    Attributes:
        make: Is given a `GenerationEvent`, the values at that moment and the sampling rate, off
            the audio thread. It returns an array, or None if there is nothing to send.
        items: How many numbers that is, given the object's load.
    """

    name: str
    make: Callable[[Any, Mapping[str, Any], float], Any]
    items: Callable[[Load], int]


VOICES = Row(
    "voices", lambda event, _, __: event.voices, lambda load: 2 * min(load.width, MOST_VOICES)
)


@dataclass(frozen=True)
class Remote:
    """Attributes:
    paces: The continuous parameters on which `load` depends.
    most: The highest value of a parameter that a shared server allows, by name.
    unheard: Is given the settings, and names those that `sound` and the notes cannot convey.
    sound_files: The parameters whose files hold sound, and not text.
    """

    verbs: Mapping[str, Verb] = field(default_factory=dict)
    sound: Row | None = VOICES
    load: Callable[[Setup], Load] = _unknown_load
    paces: tuple[str, ...] = ()
    most: Mapping[str, int] = field(default_factory=dict)
    unheard: Callable[[Mapping[str, Any]], Iterable[str]] = lambda _: ()
    sound_files: tuple[str, ...] = ()
