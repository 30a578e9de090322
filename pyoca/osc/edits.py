"""Read a message's words as a change to an object."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from pyoca import checks
from pyoca.engine.planner import read_fade, read_quantize
from pyoca.engine.spec import Spec
from pyoca.osc import controls, keyboard
from pyoca.osc.messages import Words

TIMING = ("fade", "quantize")
_UNITS = ("bar", "bars", "beat", "beats")

Setting = tuple[str, Words]


@dataclass
class Edit:
    """Attributes:
    wires: The word that names each input's source.
    timing: `fade` and `quantize`, as `change` takes them.
    state: The words of a `state` message.
    keys: How many voices a keyboard is to have.
    """

    values: dict[str, Any] = field(default_factory=dict)
    wires: dict[str, Any] = field(default_factory=dict)
    timing: dict[str, Any] = field(default_factory=dict)
    state: Words = field(default_factory=list)
    preset: str | None = None
    keys: int | None = None


def _joined(words: Words) -> Words:
    """Pd and Max send `4 bars` as two words."""
    return [f"{words[0]} {words[1]}"] if len(words) == 2 and words[1] in _UNITS else words


def _one(name: str, words: Words, what: str) -> Any:
    if len(words) != 1:
        raise ValueError(f"{name} takes one {what}, not {len(words)}")
    return words[0]


def length(name: str, words: Words) -> Any:
    value = _one(name, _joined(words), "length")
    (read_quantize if name == "quantize" else read_fade)(value)
    return value


def names(spec: Spec) -> list[str]:
    """The words that begin a setting."""
    keys = ["keys"] if keyboard.suits(spec) else []
    return list(dict.fromkeys([*spec.parameters, "input", "state", "preset", *keys, *TIMING]))


def split(known: Sequence[str], words: Sequence[Any]) -> list[Setting]:
    """Each name's words. The word after a name is always a value, even if it too is a name.

    So is a word within a rule's brackets.
    """
    given: list[Setting] = [(checks.choice("the first word", words[0], known), [])]
    depth = 0
    for word in words[1:]:
        name, own = given[-1]
        if own and isinstance(word, str) and word in known and depth <= 0:
            given.append((word, []))
            continue
        own.append(word)
        if name in ("rule", "toward") and isinstance(word, str):
            depth += word.count("(") - word.count(")")
    if not given[-1][1]:
        raise ValueError(f"{given[-1][0]} has no value")
    return given


def split_timing(words: Words) -> tuple[Words, dict[str, Any]]:
    """The words before any `fade LENGTH` and `quantize LENGTH`, and those two."""
    at = next((i for i, word in enumerate(words) if i and word in TIMING), None)
    if at is None:
        return words, {}
    return words[:at], {n: length(n, w) for n, w in split(TIMING, words[at:])}


def input_name(spec: Spec, slot: Any) -> str:
    """A parameter that takes a signal, by its name, or an input by its number."""
    if isinstance(slot, str):
        return checks.choice("the slot", slot, [p.name for p in spec.declared if p.signal])
    inputs = [p.name for p in spec.declared if p.form in ("audio", "trigger")]
    return inputs[checks.integer("the slot", slot, 0, len(inputs) - 1)]


def read(spec: Spec, settings: Sequence[Setting]) -> Edit:
    edit = Edit()
    for name, words in settings:
        parameter = spec.parameters.get(name)
        if name == "input" and len(words) == 2:
            edit.wires[input_name(spec, words[0])] = words[1]
        elif name == "input" and not parameter:
            raise ValueError(f"input takes SLOT SOURCE, and got {len(words)}")
        elif name == "state" and not parameter:
            edit.state = words
        elif name == "preset" and not parameter:
            edit.preset = checks.choice("the preset", _one(name, words, "name"), spec.presets)
        elif name == "keys" and not parameter:
            edit.keys = keyboard.check_voices(_one(name, controls.rounded(words), "number"))
        elif not parameter:
            edit.timing[name] = length(name, words)
        elif parameter.form == "code":
            raise ValueError(f"{name} is a function, and can only be set from Python")
        elif parameter.is_textual:
            edit.values[name] = controls.value(parameter, _joined(words))
        else:
            edit.wires[name] = _one(name, words, "source")
    for name in edit.wires:
        edit.values.pop(name, None)
    return edit
