"""SpectralConway's parameters and presets. The rule is that of McLaughlin and Tremblay (2010)."""

from typing import Any

from pyoca import checks
from pyoca.engine import common
from pyoca.engine.parameter import Parameter, choice, flag, integer, number, port
from pyoca.engine.spec import Preset, Spec
from pyoca.instruments.conway.remote import REMOTE
from pyoca.instruments.conway.view import VIEW

_MOST = checks.MAX_PARTIALS


def _birth(name: str, value: Any) -> int | list[int]:
    if checks.is_sequence(value):
        return [
            checks.integer(name, count, 0, 62) for count in checks.sequence(name, value, "", 63)
        ]
    return checks.integer(name, value, 0, 62)


def _shared(
    name: str, default: float, low: float, high: float, help: str, **more: Any
) -> Parameter:
    return number(name, default, low, high, help, spread=False, **more)


SPEC = Spec(
    "conway",
    "SpectralConway",
    "A Game of Life whose cells are the partials that it hears.",
    (
        port("input", "audio", "The sound whose partials seed the world."),
        common.time(0.25),
        _shared(
            "interval",
            12,
            0,
            240,
            "Partials this close are neighbours.",
            unit="semitones",
            slider=(0, 24),
        ),
        integer("low", 2, 0, _MOST, "A partial dies with fewer live neighbours."),
        integer("high", 3, 0, _MOST, "A partial dies with more live neighbours."),
        Parameter(
            "birth",
            "data",
            3,
            "A dead partial returns with this many live neighbours.",
            "a whole number from 0 to 62, or a list of them",
            _birth,
        ),
        integer("size", 32, 1, _MOST, "Slots for partials, live or dead."),
        choice(
            "neighbourhood",
            ("interval", "harmonic"),
            "Neighbours are near in pitch, or whole multiples and divisors.",
        ),
        integer("harmonics", 8, 2, 64, "The highest multiple and divisor that is a neighbour."),
        _shared("tolerance", 30, 0, 600, "How far out a harmonic neighbour may be.", unit="cents"),
        _shared("threshold", -50, -120, 0, "Quieter partials are not heard.", unit="dB"),
        integer("peaks", 8, 1, 256, "The most partials that one analysis seeds."),
        flag("attacks", True, "Seed at each attack in the input."),
        port("trigger", "trigger", "Seed at each of these triggers."),
        _shared("rate", 0, 0, 50, "Seed this often; 0 never.", unit="Hz", slider=(0, 10)),
        integer("analyses", 1, 1, 8, "Analyses for each attack, trigger or beat of the rate."),
        _shared("stagger", 0.1, 0.01, 4, "The time between those analyses.", unit="s"),
        _shared("tones", 0, 0, 1, "The level of sum and difference tones; 0 seeds none."),
        _shared("tone_delay", 0.5, 0, 10, "How long after the seeding they come.", unit="s"),
        choice(
            "tones_from",
            ("all", "analysis"),
            "They are made with all that was seeded, or only with the last analysis.",
        ),
        flag(
            "rekindle", False, "Wake some dead partials when the world dies, stands still or loops."
        ),
        common.TRANSPOSE,
        common.smooth(0.02, "The time constant of births and deaths."),
        common.CLOCK,
        *common.SPACE,
        *common.OUTPUT,
    ),
    {
        "whitewater": Preset(
            "Staggered analyses and combination tones keep ostinati turning.",
            {
                "interval": 6,
                "birth": [2, 3],
                "size": 48,
                "peaks": 6,
                "analyses": 3,
                "tones": 0.5,
                "tones_from": "analysis",
                "rekindle": True,
                "mul": 0.8,
            },
            loudest=-9.7,  # here and below, as it hears pyo's flute at its own level
        ),
        "overtones": Preset(
            "Partials live by their harmonic relatives.",
            {"neighbourhood": "harmonic", "low": 1, "birth": [1, 2], "size": 48, "mul": 0.6},
            loudest=-10.5,
        ),
    },
    view=VIEW,
    remote=REMOTE,
)
