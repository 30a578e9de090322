"""The parts from which to make an instrument of your own. This module is public."""

from collections.abc import Iterable, Mapping
from typing import Any, Self

from pyoca.engine import common
from pyoca.engine.evolving import AutomatonEngine
from pyoca.engine.parameter import Parameter, choice, flag, integer, number
from pyoca.engine.spec import Preset, Spec
from pyoca.jit import kernel
from pyoca.objects.base import Instrument

__all__ = [
    "Engine",
    "Instrument",
    "Preset",
    "choice",
    "declare",
    "flag",
    "integer",
    "kernel",
    "number",
]

_ARGUMENTS = ("name", "fade", "quantize", "engine")  # of a constructor or of `change`


class Engine(AutomatonEngine):
    """Turns an automaton's levels into sound.

    Set `spec` and `kept`, and write `build`, `sound`, and whichever you need of `update`, `hear`
    and `begin`.
    """

    def take_over(self, old: Self) -> None:
        if self.layout(old.values) == self.layout(self.values):
            self.resume(old.state())


def declare(
    name: str,
    summary: str,
    parameters: Iterable[Parameter],
    presets: Mapping[str, Preset] | None = None,
    *,
    rule: Any = 30,
    size: int = 16,
    time: float | str = 0.125,
) -> Spec:
    """Say what an instrument takes, besides what all do: `rule`, `size`, `time`, `mul` and so on.

    Args:
        name: Its class's name. In lower case, that is its kind over OSC and in snapshots.
        rule, size, time: Their defaults.
    """
    first = common.rule(rule), common.size(size, "Cells."), common.time(time)
    own, last = tuple(parameters), (*common.EVOLUTION, *common.OUTPUT)
    taken = {*_ARGUMENTS, *(parameter.name for parameter in (*first, *last))}
    for parameter in own:
        word = parameter.name
        if word in taken or hasattr(Instrument, word) or not word.isidentifier() or word[0] == "_":
            raise ValueError(f"{name} cannot have a parameter called {word!r}: choose another name")
        taken.add(word)
    spec = Spec(name.lower(), name, summary, (*first, *own, *last), dict(presets or {}))
    for settings in (spec.defaults, *(preset.settings for preset in spec.presets.values())):
        spec.check(settings)
    return spec
