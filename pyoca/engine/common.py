"""The parameters that instruments share."""

import math
from typing import Any

from pyoca import checks
from pyoca.engine import note_values, pitch
from pyoca.engine.parameter import MAX_STREAMS, Parameter, choice, flag, integer, number, port

MAPPINGS = ("additive", "geometric", "exponential")
LOWEST_FREQ, HIGHEST_FREQ = 0.01, 100_000
_TIMES = checks.SHORTEST_TIME, 86_400


def _checked_later(_: str, value: Any) -> Any:
    """Only the automaton can tell whether a rule, a size and a first row fit together."""
    return checks.plain(value)


def _size(name: str, value: Any) -> int:
    if isinstance(value, checks.DefaultSize):
        return value
    return checks.integer(name, value, 1, checks.MAX_RING)


def _frequency(name: str, value: Any) -> float:
    if pitch.is_note_name(value):
        return pitch.hertz(pitch.note(name, value))
    return checks.number(name, value, LOWEST_FREQ, HIGHEST_FREQ)


def _frequencies(name: str, value: Any) -> list[float]:
    items = checks.sequence(name, value, "a list of frequencies")
    return [_frequency(f"each of {name}", item) for item in items]


def rule(default: Any) -> Parameter:
    accepts = "0 to 255, totalistic digits, a Life rule, a name, random, other words, an automaton"
    return Parameter("rule", "data", default, "How cells change.", accepts, _checked_later)


def size(default: int, help: str) -> Parameter:
    return integer("size", checks.DefaultSize(default), 1, checks.MAX_RING, help, read=_size)


def _time(name: str, value: Any) -> float | note_values.NoteValue:
    if note_values.looks_like(value):
        return note_values.read(name, value)
    return checks.number(name, value, *_TIMES)


def time(default: float | str) -> Parameter:
    help = (
        "The length of a generation, in seconds or as a note value such as 1/16. With none, only "
        "a clock or a step advances it."
    )
    more: dict[str, Any] = {"unit": "s", "optional": True, "spread": False, "slider": (0.005, 2)}
    return number("time", default, *_TIMES, help, read=_time, **more)


def smooth(default: float, help: str = "The time constant of level changes.") -> Parameter:
    return number("smooth", default, 0, 60, help, unit="s", slider=(0, 1))


def freq(default: float) -> Parameter:
    help = "The base frequency. A note name will do."
    more = {"unit": "Hz", "read": _frequency, "audio_rate": True, "slider": (20, 2000)}
    return number("freq", default, LOWEST_FREQ, HIGHEST_FREQ, help, **more)


def curve(default: float) -> Parameter:
    return number("curve", default, 0.1, 8, "Levels are raised to this power.")


def scale(default: str | None, help: str) -> Parameter:
    more: dict[str, Any] = {"optional": default is None, "files": True, "options": (*pitch.SCALES,)}
    read = pitch.read_scale_value
    return Parameter("scale", "data", default, help, pitch.SCALE_ACCEPTS, read, **more)


def root(default: float | None, help: str) -> Parameter:
    accepts = "a note name or a MIDI number"
    return Parameter("root", "data", default, help, accepts, pitch.note, optional=default is None)


CLOCK = port("clock", "trigger", "Triggers that advance the generations, in place of time.")
TRANSPOSE = number("transpose", 0, -48, 48, "Shifts every pitch.", unit="semitones")

TUNING = (
    choice("mapping", MAPPINGS, "Cell i is at freq times (i+1)*s, (i+1)^s or s^i, for stretch s."),
    number("stretch", 1, 0.001, 16, "Spreads the partials; see mapping.", slider=(0.1, 3)),
    Parameter(
        "freqs",
        "list",
        None,
        "A frequency for each cell, in place of freq, mapping and scale.",
        "a list of frequencies",
        _frequencies,
        unit="Hz",
        optional=True,
    ),
    scale(None, "One degree for each cell, in place of mapping."),
    root(None, "The scale's first note. With none, it starts at freq."),
    number("glide", 0.02, 0, 60, "The time constant of pitch changes.", unit="s", slider=(0, 2)),
)

EVOLUTION = (
    CLOCK,
    Parameter(
        "init",
        "data",
        None,
        "The first generation. With none, the rule's usual one.",
        "centre, random, empty, half, digits, a list, a pattern's name or a pattern file",
        _checked_later,
        optional=True,
        files=True,
    ),
    integer(
        "seed",
        None,
        0,
        2**64 - 1,
        "Fixes every random choice. With none, one is picked.",
        accepts="a whole number of at least 0",
    ),
    integer("loop", None, 0, math.inf, "Return to the first generation after this many; 0 never."),
    flag("revive", False, "Reseed when the cells die, freeze or fall into a short cycle."),
    Parameter(
        "toward",
        "data",
        None,
        "A second rule, which runs beside the first.",
        "whatever rule accepts",
        _checked_later,
        optional=True,
    ),
    number("morph", 0, 0, 1, "How far the sound has gone from rule to toward.", spread=False),
)

NOTES = (
    port("trigger", "trigger", "Each trigger plays a note from the first generation."),
    flag("poly", False, "Each stream has its own automaton and its own trigger.", fixed=True),
)
TILT = number("tilt", 0, -12, 12, "Darkens or brightens the partials.", unit="dB per octave")

SPACE = (
    integer(
        "channels", None, 1, MAX_STREAMS, "Place the cells around this many speakers.", fixed=True
    ),
    number("spread", 1, 0, 1, "From all in front to the whole ring of speakers.", spread=False),
)

OUTPUT = (
    number(
        "loudness",
        None,
        -120,
        0,
        "The RMS level that is held, before mul. With none, the level is left alone.",
        unit="dB",
        optional=True,
        spread=False,
        slider=(-60, -12),
    ),
    Parameter(
        "guard",
        "data",
        None,
        "Another rule or size is kept down to this preset's level. A preset sets it.",
        "a preset's name",
        _checked_later,
        optional=True,
    ),
    number("mul", 1, -math.inf, math.inf, "Multiplies the output.", slider=(0, 2)),
    number("add", 0, -math.inf, math.inf, "Is added to the output.", slider=None),
)
