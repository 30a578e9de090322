"""What is typed in a box: KIND PRESET PARAM VALUE..., or FILE.py."""

from dataclasses import dataclass, field
from typing import Any

from pyoca import checks
from pyoca.engine.registry import SPECS
from pyoca.osc import edits
from pyoca.pd.wire import BLOCK

DEFAULT_LATENCY, MOST_LATENCY = 384, 2048
TEMPO_OPTIONS = ("bpm", "beats", "sync")
OWN_OPTIONS = ("latency", "offline")

_OPTIONS = (*TEMPO_OPTIONS, *OWN_OPTIONS)


class Refusal(Exception):
    """The box cannot play, for a reason that the user can mend."""


@dataclass
class Arguments:
    """Attributes:
    settings: PARAM VALUE... for the instrument.
    tempo: Values for bpm, beats and sync.
    latency: In samples, and a whole number of Pd's blocks.
    """

    kind: str | None = None
    script: str | None = None
    preset: str | None = None
    settings: list[Any] = field(default_factory=list)
    tempo: dict[str, Any] = field(default_factory=dict)
    latency: int = DEFAULT_LATENCY


def parse(words: list[Any]) -> Arguments:
    if words and not isinstance(words[0], str):  # [clone] puts its copy's number first
        words = words[1:]
    if not words:
        raise ValueError(f"give it a kind ({', '.join(SPECS)}) or a .py file")
    first, (rest, options) = str(words[0]), _without_options(words[1:])
    checks.flag("offline", options.get("offline", 0))
    latency = checks.integer("latency", options.get("latency", DEFAULT_LATENCY), 0, MOST_LATENCY)
    arguments = Arguments(
        tempo={name: value for name, value in options.items() if name in TEMPO_OPTIONS},
        latency=latency - latency % BLOCK,
    )
    if first.lower().endswith(".py"):
        if rest:
            checks.choice("a script's option", str(rest[0]), _OPTIONS)
        arguments.script = first
        return arguments
    arguments.kind = checks.choice("the kind", first, SPECS)
    spec = SPECS[arguments.kind]
    names = {*edits.names(spec)} - {*edits.TIMING}
    # A preset may have a parameter's name, but it is not followed by a value.
    is_alone = len(rest) < 2 or rest[1] in names
    if rest and (rest[0] not in names or (rest[0] in spec.presets and is_alone)):
        word = str(rest.pop(0))
        if not checks.find(word, spec.presets):
            hint = checks.suggestion(word, [*spec.presets, *names, *_OPTIONS])
            presets = hint or f"; its presets are {', '.join(spec.presets)}"
            raise ValueError(f"{spec.kind} has no preset or parameter {word!r}{presets}")
        arguments.preset = checks.find(word, spec.presets)
    arguments.settings = rest
    return arguments


def _without_options(words: list[Any]) -> tuple[list[Any], dict[str, Any]]:
    rest, options, remaining = [], {}, iter(words)
    for word in remaining:
        if word not in _OPTIONS:
            rest.append(word)
        elif (value := next(remaining, None)) is None:
            raise ValueError(f"{word} has no value")
        else:
            options[word] = value
    return rest, options
