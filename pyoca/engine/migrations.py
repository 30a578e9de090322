"""Bring a snapshot of an earlier format up to the present one."""

from collections.abc import Callable
from typing import Any

from pyoca import checks
from pyoca.engine.spec import Spec
from pyoca.engine.values import Values

FORMAT = 2

# The parameters of format 1 that can hold a signal, a table, a function or an automaton. Such a
# value was left out of the file. Any other that is missing did not exist yet.
_LEFT_OUT_OF_1 = {
    "add", "combine", "curve", "freq", "gate", "glide", "interval", "mul", "noise", "overlap",
    "rate", "release", "rule", "smooth", "sounds", "stagger", "stretch", "swing", "table",
    "threshold", "time", "tolerance", "tone_delay", "tones", "transpose", "velocity",
    "size", "seed",
}  # fmt: skip
_AS_IN_1 = {"tones_from": "analysis"}  # where the default is now another


def check_header(spec: Spec, data: Any) -> None:
    if not isinstance(data, dict) or "format" not in data:
        raise ValueError("this is not a pyoca snapshot: it has no format")
    version = data["format"]
    if type(version) not in (int, float) or not version >= 1 or version % 1 != 0:
        raise ValueError(checks.refusal("the snapshot's format", "a whole number from 1", version))
    if version > FORMAT:
        raise ValueError(
            f"the snapshot has format {version}, and this pyoca reads up to {FORMAT}: upgrade pyoca"
        )
    if (kind := data.get("kind")) != spec.kind:
        raise ValueError(checks.refusal("the snapshot's kind", repr(spec.kind), kind))


def upgraded(spec: Spec, data: Values, may_set: Callable[[str], bool]) -> Values:
    if data["format"] == FORMAT:
        return data
    stored = data["parameters"]
    then = {name: _AS_IN_1.get(name, value) for name, value in spec.defaults.items()}
    newer = {n: v for n, v in then.items() if n not in _LEFT_OUT_OF_1 and may_set(n)}
    guard, guarded = _preset_of(spec, stored)
    return {**data, "parameters": {**newer, "guard": guard, **stored}, "guarded": guarded}


def _preset_of(spec: Spec, stored: Values) -> tuple[str | None, bool]:
    """Format 1 names no preset. But a `mul` that raises the level tells which one it came from."""
    for name, preset in spec.presets.items():
        if 1 < preset.settings.get("mul", 1) == stored.get("mul"):
            own = {**spec.defaults, **preset.settings}
            return name, any(stored.get(key) != own.get(key) for key in ("rule", "size", "init"))
    return None, False
