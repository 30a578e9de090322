"""Alloy's parameters, and the rules of Tavares et al. (2021) as presets."""

from typing import Any

from pyoca import checks
from pyoca.automata.defaults import default
from pyoca.engine import common
from pyoca.engine.parameter import choice, integer, number, port
from pyoca.engine.spec import Preset, Spec
from pyoca.instruments.alloy.remote import REMOTE
from pyoca.instruments.alloy.view import VIEW

USUAL_RULE = default("stains")
SPACINGS = ("linear", "log", "mel")
_FRAMES = (16, 32_768)


def _frame(name: str, value: Any) -> int:
    frame = checks.integer(name, value, *_FRAMES)
    if frame % 2:
        raise ValueError(checks.refusal(name, "an even number", value))
    return frame


SPEC = Spec(
    "alloy",
    "Alloy",
    "Two sounds in one: each cell gives its band of the spectrum to one or the other.",
    (
        port("a", "audio", "The sound that dead cells choose.", optional=False, mixed=False),
        port("b", "audio", "The sound that live cells choose.", optional=False, mixed=False),
        common.rule(USUAL_RULE),
        common.size(20, "Cells, and so bands."),
        common.time(0.25),
        integer(
            "frame",
            1024,
            *_FRAMES,
            "The analysis window, and the latency.",
            unit="samples",
            read=_frame,
        ),
        choice("bands", SPACINGS, "How the bands are spaced."),
        number("overlap", 0, 0, 1, "How far each band fades into its neighbours."),
        common.smooth(0.1),
        *common.EVOLUTION,
        *common.SPACE,
        *common.OUTPUT,
    ),
    {
        "spots": Preset("Brief flecks of b on a.", {"rule": "spots"}),
        "stripes": Preset("Bands that stay with one sound for long.", {"rule": "stripes"}),
        "stains": Preset("Patches of each sound that spread and shrink.", {"rule": "stains"}),
        "relaxed110": Preset("A fine, busy weave of both.", {"rule": "relaxed110"}),
        "vowels": Preset(
            "Stains on soft-edged bands that are spaced as the ear hears.",
            {"rule": "stains", "size": 24, "bands": "mel", "overlap": 0.5, "time": 0.125},
        ),
    },
    view=VIEW,
    remote=REMOTE,
)
