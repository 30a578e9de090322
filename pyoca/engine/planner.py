"""The caller's half of a change: check it, and do all that is slow, before the sound hears it."""

from collections.abc import Callable
from typing import Any

from pyoca import checks
from pyoca.engine import note_values
from pyoca.engine.base import VOICE_AUTOMATA, Engine
from pyoca.engine.changes import AUTOMATON, Change, Quantize
from pyoca.engine.controls import is_numeric
from pyoca.engine.gain import GUARDED, TRIM, preset_mul
from pyoca.engine.parameter import MAX_STREAMS, Parameter
from pyoca.engine.spec import Spec
from pyoca.engine.tempo import seconds
from pyoca.engine.values import HostValue, Signal, Values

_LONGEST_FADE = 3600


def read_quantize(value: Any) -> Quantize:
    if note_values.looks_like(value):
        return note_values.read("quantize", value)
    return checks.integer("quantize", value, 0)


def read_fade(value: Any) -> float:
    """In seconds."""
    if note_values.looks_like(value):
        return seconds(note_values.read("fade", value))
    return checks.number("fade", value, 0, _LONGEST_FADE)


def count_streams(spec: Spec, values: Values) -> int:
    """How many sounds lists and multichannel inputs ask for."""
    placed = ("mul", "add") if values.get("channels") else ()  # those are then for the speakers
    streams = max(
        _streams(spec.parameters[name], value, bool(values.get("poly")))
        for name, value in values.items()
        if name not in placed
    )
    if streams > MAX_STREAMS:
        raise ValueError(f"an object has at most {MAX_STREAMS} streams, not {streams}")
    return streams


def _streams(parameter: Parameter, value: Any, is_poly: bool) -> int:
    if parameter.form == "list":
        items = value if isinstance(value, list) else ()
        return max((item.channels for item in items if isinstance(item, HostValue)), default=1)
    if not (parameter.spread or (is_poly and parameter.name == "trigger")):
        return 1
    if isinstance(value, HostValue):
        return value.channels
    return len(value) if isinstance(value, list) else 1


def _check_envelopes(values: Values) -> None:
    mul = values["mul"]
    if values.get("poly") and values.get("channels") and getattr(mul, "channels", 1) > 1:
        raise ValueError(
            "with channels, mul is for each speaker and cannot be an envelope for each key: "
            "leave channels out, and place the voices with Pan"
        )


def _is_same(one: Any, other: Any) -> bool:
    return one is other or (type(one) is type(other) and one == other)


class Planner:
    """`settings` are the values as they will be, once every planned change has been applied.

    One thread at a time may plan. A change that is refused leaves `settings` as they were.
    """

    def __init__(
        self, engine: type[Engine], values: Values, sr: float, voices: int,
        build: Callable[[Values], list[Engine]],
    ) -> None:  # fmt: skip
        self._engine, self._sr, self._voices, self._build = engine, sr, voices, build
        self.spec = engine.spec
        self.settings: Values = {}
        self.settings = self._derive(values, engine.plan_automaton(values, values))

    def change(self, values: Values, quantize: Quantize, fade: float, is_whole: bool) -> Change:
        """Take checked values."""
        for name, value in values.items():
            if self.spec.parameters[name].fixed and value != self.settings[name]:
                raise ValueError(f"{name} is fixed when an object is made: make a new one")
        staged = self._engine.plan_automaton(values, {**self.settings, **values})
        change = self.plan(values, staged, quantize, fade, is_whole)
        self.commit(change)
        return change

    def preset(self, name: str, overrides: Values) -> Values:
        """The preset's values, and defaults for the rest. What belongs to the patch stays."""
        values = {**self.spec.defaults, **self.spec.preset(name, overrides)}
        if "size" in values and values["size"] != self.settings["size"]:
            given = self.spec.preset(name, overrides).keys() & {"init", "sounds", "freqs"}
            if not given:
                values["size"] = int(values["size"])  # a default size would yield to the present
        held = ("loudness", "mul") if self._holds_loudness and "loudness" not in overrides else ()
        return {
            name: value
            for name, value in values.items()
            if name in overrides or (self.is_stored(name) and name not in held)
        }

    @property
    def _holds_loudness(self) -> bool:
        """Whether the user has set one, which then outlasts presets."""
        preset = self.spec.presets.get(self.settings["guard"])
        return self.settings["loudness"] not in (None, preset and preset.settings.get("loudness"))

    def is_stored(self, name: str) -> bool:
        """Whether a preset or a snapshot may set it."""
        parameter = self.spec.parameters[name]
        is_driven = isinstance(self.settings[name], Signal)
        return parameter.is_textual and not parameter.fixed and not is_driven

    def plan(
        self, values: Values, staged: Values, quantize: Quantize, fade: float, is_whole: bool
    ) -> Change:
        """`staged` is the automaton that goes with the values. Nothing changes until `commit`."""
        engine, old, planned = self._engine, self.settings, self._derive(values, staged)
        after = {**old, **planned}
        if is_whole and "mul" not in values and after["loudness"] is None:
            old_mul, new_mul = (preset_mul(self.spec.presets.get(v["guard"])) for v in (old, after))
            after[TRIM] = planned[TRIM] = old[TRIM] * new_mul / old_mul
        jumps = fade > 0 and not all(self._glides(name, values[name]) for name in values)
        rebuilds = is_whole or jumps or engine.layout(after) != engine.layout(old)
        structure = {*staged, *engine.rule_parameters, VOICE_AUTOMATA, GUARDED} if staged else ()
        return Change(
            planned,
            quantize=quantize,
            fade=fade,
            input_fade=fade or 0.05,
            given=frozenset(values),
            structure=frozenset(structure),
            successors=self._build(after) if rebuilds else [],
            is_whole=is_whole,
        )

    def commit(self, change: Change) -> None:
        self.settings = {**self.settings, **change.values}

    def _derive(self, changes: Values, staged: Values) -> Values:
        planned = {**changes, **staged, **({TRIM: 1.0} if "mul" in changes else {})}
        _check_envelopes({**self.settings, **changes})
        planned |= self._engine.derive(planned, {**self.settings, **planned}, self._sr)
        if AUTOMATON in planned and VOICE_AUTOMATA not in planned:
            planned[VOICE_AUTOMATA] = [planned[AUTOMATON]._fork() for _ in range(1, self._voices)]
        if GUARDED not in planned and ("guard" in changes or not self.settings[GUARDED]):
            guarded = self._departs(changes, changes.get("guard", self.settings.get("guard")))
            if guarded or "guard" in changes:
                planned[GUARDED] = guarded
        return planned

    def _departs(self, changes: Values, preset: str | None) -> bool:
        """Whether the rule or the cells are no longer those of the preset."""
        if preset is None:
            return False
        own = {**self.spec.defaults, **self.spec.presets[preset].settings}
        names = self._engine.rule_parameters
        if "guard" in changes and not changes.keys() >= own.keys() & names:
            return True  # the cells come from elsewhere
        return any(changes[name] != own[name] for name in names if name in changes)

    def _glides(self, name: str, value: Any) -> bool:
        parameter, old = self.spec.parameters[name], self.settings[name]
        if parameter.form == "number":
            return (is_numeric(value) and is_numeric(old)) or _is_same(value, old)
        return not parameter.is_textual or (_is_same(value, old) and name not in ("init", "seed"))
