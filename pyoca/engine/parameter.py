"""One parameter: what it means, what it accepts, and how to check it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from pyoca import checks
from pyoca.engine.values import Signal

MAX_STREAMS = 64

Form = Literal["number", "integer", "flag", "choice", "data", "list", "audio", "trigger", "code"]


@dataclass(frozen=True)
class Parameter:
    """Attributes:
    form: "data" is a word, a number or a list; "list" is always a list. "audio" and "trigger"
        are signals, and "code" is a function: neither can be written as text.
    accepts: The range or the options, in words.
    read: Checks and tidies one plain value, given the parameter's name.
    optional: Whether None is a value.
    signal: Whether a signal may drive it.
    audio_rate: Whether that signal is followed sample by sample, and not once a block.
    mixed: Whether that signal's channels are mixed into one.
    spread: Whether a list of values gives a stream for each.
    files: Whether a word may be the name of a file to read.
    slider: The useful part of the range, for a control.
    fixed: Whether it is set for good when the object is made.
    of_rule: Whether a new rule sets it too.
    """

    name: str
    form: Form
    default: Any
    help: str
    accepts: str
    read: Callable[[str, Any], Any]
    unit: str = ""
    low: float = -math.inf
    high: float = math.inf
    options: tuple[str, ...] = ()
    optional: bool = False
    signal: bool = False
    audio_rate: bool = False
    mixed: bool = False
    spread: bool = False
    files: bool = False
    slider: tuple[float, float] | None = None
    fixed: bool = False
    of_rule: bool = False

    @property
    def is_textual(self) -> bool:
        """Whether a flag or a message can give it a value."""
        return self.form not in ("audio", "trigger", "code")

    @property
    def is_required(self) -> bool:
        """Whether it is an input that the instrument cannot be made without."""
        return self.form == "audio" and not self.optional

    def check(self, value: Any) -> Any:
        """The tidy value, or an error that names the parameter and what it accepts."""
        if value is None and self.optional:
            return None
        if isinstance(value, Signal):
            if not self.signal:
                raise TypeError(f"{self.name} must be {self.accepts}, not a signal")
            return value
        if self.form == "number" and checks.is_sequence(value):
            items = checks.sequence(self.name, value, "", MAX_STREAMS)
            if not self.spread:
                why = "one number, because all streams share the automaton"
                raise TypeError(checks.refusal(self.name, why, value))
            return [self.read(self.name, item) for item in items]
        return self.read(self.name, value)

    def from_words(self, words: Sequence[Any]) -> Any:
        """The value that a message's arguments, or a flag's comma-separated words, stand for."""
        if len(words) != 1:
            return list(words)
        if self.optional and str(words[0]).lower() == "none":
            return None
        return list(words) if self.form == "list" else words[0]


def _range(low: float, high: float) -> str:
    return checks.bounds(low, high).strip().removeprefix("of ") or "any number"


def number(name: str, default: Any, low: float, high: float, help: str, **more: Any) -> Parameter:
    """A continuous parameter. Unless `more` says otherwise, it takes signals and lists."""
    more = {
        "read": lambda name, value: checks.number(name, value, low, high),
        "signal": True,
        "spread": True,
        "slider": (low, high),
        "accepts": _range(low, high),
        **more,
    }
    return Parameter(name, "number", default, help, low=low, high=high, **more)


def integer(name: str, default: Any, low: int, high: float, help: str, **more: Any) -> Parameter:
    more = {
        "read": lambda name, value: checks.integer(name, value, low, high),
        "accepts": f"a whole number{checks.bounds(low, high)}",
        "optional": default is None,
        **more,
    }
    return Parameter(name, "integer", default, help, low=low, high=high, **more)


def flag(name: str, default: bool, help: str, **more: Any) -> Parameter:
    return Parameter(name, "flag", default, help, "on or off", checks.flag, **more)


def choice(name: str, options: tuple[str, ...], help: str, **more: Any) -> Parameter:
    """One of `options`, of which the first is the default."""
    more = {"read": lambda name, value: checks.choice(name, value, options), **more}
    return Parameter(name, "choice", options[0], help, ", ".join(options), options=options, **more)


def port(name: str, form: Form, help: str, **more: Any) -> Parameter:
    """An audio input or a trigger input."""
    accepts = "a PyoObject"

    def refuse(name: str, value: Any) -> None:
        raise TypeError(checks.refusal(name, accepts, value))

    more = {"optional": True, "signal": True, "audio_rate": True, "mixed": True, **more}
    return Parameter(name, form, None, help, accepts, refuse, spread=form == "audio", **more)
