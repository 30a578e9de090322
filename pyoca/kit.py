"""The parts from which to make an instrument of your own. This module is public."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Self

import numpy as np

from pyoca import checks
from pyoca.automata.defaults import default
from pyoca.engine import common
from pyoca.engine.evolving import AutomatonEngine
from pyoca.engine.parameter import Parameter, choice, flag, integer, number
from pyoca.engine.spec import Preset, Spec
from pyoca.engine.values import Values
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
_SHARED = {"size", *(parameter.name for parameter in common.EVOLUTION)}


class Engine(AutomatonEngine):
    """Turns an automaton's levels into sound.

    Set `spec` and `kept`, and write `build`, `sound`, and whichever you need of `update`, `hear`
    and `begin`.
    """

    @classmethod
    def layout(cls, values: Values) -> Hashable:
        """`build` may depend on any of the instrument's own parameters but numbers."""
        own = (p for p in cls.spec.declared if p.form in ("integer", "flag", "choice"))
        return cls.width_of(values), *(values[p.name] for p in own if p.name not in _SHARED)

    def prepare(self) -> None:
        before, kind = dict(vars(self)), type(self).__name__
        self.build()
        for name, value in vars(self).items():
            if value is not before[name] if name in before else hasattr(Engine, name):
                raise ValueError(f"{kind}.build sets {name!r}, which every engine has: rename it")
        for name in self.kept:
            if not isinstance(part := getattr(self, name, None), np.ndarray):
                raise TypeError(checks.refusal(f"{kind}'s kept {name!r}", "a numpy array", part))

    def take_over(self, old: Self) -> None:
        saved, live = old.state(), self.state()
        if all(saved[name].shape == array.shape for name, array in live.items()):
            self.resume(saved)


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
    rule = default(rule) if type(rule) in (int, str) else rule  # so a pattern may bring its own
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
