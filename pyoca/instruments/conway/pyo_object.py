"""SpectralConway as a PyoObject."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

from numpy.typing import ArrayLike

from pyoca.automata.world import read_pairs
from pyoca.instruments.conway.engine import ConwayEngine
from pyoca.objects.base import Control, Instrument


class SpectralConway(Instrument):
    """A Game of Life whose cells are the partials it hears (McLaughlin and Tremblay, 2010).

    Example:
        >>> world = SpectralConway.preset("whitewater", Input()).out()
        >>> world.seed([(220, 0.1), (233, 0.1), (277, 0.1), (311, 0.1)])
    """

    engine = ConwayEngine

    def __init__(
        self,
        input: Any = None,
        time: Control | None = 0.25,
        interval: Control = 12,
        low: int = 2,
        high: int = 3,
        *,
        birth: int | Sequence[int] = 3,
        size: int = 32,
        neighbourhood: str = "interval",
        harmonics: int = 8,
        tolerance: Control = 30,
        threshold: Control = -50,
        peaks: int = 8,
        attacks: bool = True,
        trigger: Any = None,
        rate: Control = 0,
        analyses: int = 1,
        stagger: Control = 0.1,
        tones: Control = 0,
        tone_delay: Control = 0.5,
        tones_from: str = "all",
        rekindle: bool = False,
        transpose: Control = 0,
        smooth: Control = 0.02,
        clock: Any = None,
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
    def partials(self) -> list[tuple[float, float]]:
        """The live (frequency, amplitude) pairs, in rising frequency."""
        player = self._bridge.player
        return list(self._bridge.ask(lambda: player.automaton._fork()).partials)

    def seed(self, pairs: ArrayLike | Iterable[tuple[float, float]]) -> Self:
        """Bring (frequency, amplitude) pairs to life. They sound at once."""
        checked = read_pairs(pairs)[: self.size]  # a full world would drop the rest
        return self._each(lambda engine: engine.seed(checked))

    def evolve(self) -> Self:
        """Advance one generation, now."""
        return self.step()
