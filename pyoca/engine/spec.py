"""An instrument's declaration."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from pyoca import checks
from pyoca.engine import rule_verbs
from pyoca.engine.parameter import Parameter
from pyoca.engine.remote import Remote, Verb
from pyoca.engine.view import View


class Preset(NamedTuple):
    """Attributes:
    loudest: The RMS level of its loudest second, in dB before `mul`, for `guard`.
    keeps_init: Whether its first generation suits any rule, and so outlasts its own.
    """

    description: str
    settings: dict[str, Any]
    loudest: float = math.inf
    keeps_init: bool = False


def _has_own_size(rule: Any, init: Any) -> bool:
    is_row = init.isdigit() if isinstance(init, str) else checks.is_sequence(init)
    return is_row or hasattr(rule, "next_cells")


@dataclass(frozen=True)
class Spec:
    """Attributes:
    kind: Its name on the command line, over OSC and in snapshots.
    name: Its class in `pyoca`.
    """

    kind: str
    name: str
    summary: str
    declared: tuple[Parameter, ...]
    presets: dict[str, Preset]
    view: View = field(default_factory=View)
    remote: Remote = field(default_factory=Remote)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        return {parameter.name: parameter for parameter in self.declared}

    @property
    def verbs(self) -> dict[str, Verb]:
        """The messages that it takes, besides its parameters and those that all objects take."""
        return {**(rule_verbs.VERBS if "rule" in self.parameters else {}), **self.remote.verbs}

    @property
    def defaults(self) -> dict[str, Any]:
        return {parameter.name: parameter.default for parameter in self.declared}

    def parameter(self, name: str) -> Parameter:
        if name not in self.parameters:
            hint = checks.suggestion(str(name), self.parameters)
            raise TypeError(f"{self.name} has no parameter {str(name)[:60]!r}{hint}")
        return self.parameters[name]

    def check(self, values: Mapping[str, Any]) -> dict[str, Any]:
        checked = {name: self.parameter(name).check(value) for name, value in values.items()}
        if checked.get("guard") is not None:
            if not self.presets:
                raise ValueError(f"guard names a preset, and {self.name} has none")
            checked["guard"] = checks.choice("guard", checked["guard"], self.presets)
        return checked

    def preset(self, name: str, overrides: Mapping[str, Any]) -> dict[str, Any]:
        """A preset's settings under `overrides`. Its first row follows their rule and size."""
        name = checks.choice("preset", name, self.presets)
        settings = {**self.presets[name].settings, "guard": name}
        if overrides.get("loudness") is not None:  # it only made up for the preset's own level
            settings.pop("mul", None)
        keeps_init = self.presets[name].keeps_init and not _has_own_size(
            overrides.get("rule"), None
        )
        if "rule" in overrides and not keeps_init:
            settings.pop("init", None)
        if _has_own_size(overrides.get("rule"), overrides.get("init")):
            settings.pop("size", None)
        row = settings.get("init")
        if "size" in overrides and row is not None and len(row) == settings.get("size"):
            size = self.parameter("size").check(overrides["size"])
            margin = [0] * size
            start = size + len(row) // 2 - size // 2
            cells = [*margin, *map(float, row), *margin]
            settings["init"] = cells[start : start + size]
        return {**settings, **overrides}
