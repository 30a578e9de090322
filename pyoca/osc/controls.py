"""Buttons and faders, as TouchOSC and its kind send them."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

from pyoca import checks
from pyoca.engine.parameter import Parameter
from pyoca.osc.messages import Words

# Of the parameters that instruments share, those whose declaration gives no useful range.
_TRAVELS = {"rule": (0, 255), "root": (24, 96), "size": (1, 128), "seed": (0, 127)}
_USUAL_COUNT = 64
_TAKE_THE_VALUE = ("cell", "fader")


def _is_number(word: Any) -> bool:
    return isinstance(word, int | float) and math.isfinite(word)


def is_button(words: Words) -> bool:
    return len(words) == 1 and _is_number(words[0])


def _typed(text: str) -> Any:
    """Digits that begin with 0 are a totalistic rule or a first row, and stay as they are."""
    if not (text.isdigit() and text.startswith("0") and text != "0"):
        for convert in (int, float):
            with suppress(ValueError):
                return convert(text)
    return text


def from_address(verb: str, parts: list[str], words: Words) -> Words | None:
    """The arguments of a control that has some in its address, or None if it asks for nothing."""
    if parts[-1] == "z":  # TouchOSC tells that the control is being touched
        return None
    fixed = [_typed(part) for part in parts if part != "button"]
    if verb == "time" and len(fixed) == 2:  # a note value has a slash of its own
        fixed = ["/".join(map(str, fixed))]
    if verb in _TAKE_THE_VALUE and "button" not in parts:
        return fixed + words
    if words and not is_button(words):
        raise ValueError("an address with arguments in it takes a button's 1 and 0, or nothing")
    return None if words == [0] else fixed


def rounded(words: Words) -> Words:
    return [round(word) if type(word) is float and _is_number(word) else word for word in words]


def value(parameter: Parameter, words: Words) -> Any:
    """What the words stand for. Where only whole numbers will do, a fader's are rounded."""
    exact = parameter.from_words(words)
    if not any(type(word) is float for word in words):
        return exact
    whole = parameter.from_words(rounded(words))
    if parameter.name == "rule":  # only the automaton checks it
        return whole if is_button(words) and 0 <= whole <= _TRAVELS["rule"][1] else exact
    if parameter.form != "number" and not _accepts(parameter, exact) and _accepts(parameter, whole):
        return whole
    return exact


def _accepts(parameter: Parameter, value: Any) -> bool:
    try:
        parameter.check(value)
    except (ValueError, TypeError):
        return False
    return True


class Fader(NamedTuple):
    """A range for positions from 0 to 1. A wide one goes by ratios, as the ear does."""

    low: float
    high: float
    is_whole: bool = False
    options: tuple[str, ...] = ()

    @property
    def _is_wide(self) -> bool:
        return self.low > 0 and self.high >= 50 * self.low

    def value(self, position: Any) -> Any:
        position = int(position) if isinstance(position, bool) else position
        place = checks.number("a fader's position", position, 0, 1)
        if self._is_wide:
            value = self.low * (self.high / self.low) ** place
        else:
            value = self.low + place * (self.high - self.low)
        value = min(max(value, self.low), self.high)
        if self.options:
            return self.options[round(value)]
        return round(value) if self.is_whole else value

    def position(self, value: Any) -> float:
        """0 for a value that is not on its way."""
        value = self.options.index(value) if value in self.options else value
        if not _is_number(value) or self.low == self.high:
            return 0.0
        value = min(max(value, self.low), self.high)
        if self._is_wide:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return float((value - self.low) / (self.high - self.low))


BPM = Fader(40, 240)


def fader(parameter: Parameter) -> Fader:
    low, high, default = parameter.low, parameter.high, parameter.default
    if parameter.options:
        return Fader(0, len(parameter.options) - 1, options=parameter.options)
    if parameter.form == "number":
        return Fader(*parameter.slider or (max(low, -1), min(high, 1)))
    if parameter.form == "flag":
        return Fader(0, 1, True)
    if travel := parameter.slider or _TRAVELS.get(parameter.name):
        return Fader(travel[0], travel[1], True)
    if parameter.form == "integer":
        return Fader(max(low, 0), min(high, 4 * default if default else _USUAL_COUNT), True)
    raise ValueError(f"{parameter.name} has no range for a fader: send it a value")
