"""HistogramSynth's parameters, and the results of Serquera and Miranda as presets."""

from typing import Any

from pyoca import checks
from pyoca.engine import common
from pyoca.engine.parameter import Parameter, integer, number
from pyoca.engine.spec import Preset, Spec
from pyoca.instruments.histogram.remote import REMOTE
from pyoca.instruments.histogram.view import VIEW

DEFAULT_BINS = 48
_LOUDEST = -18.1  # dB, at which the spectrum is held
_RULES_OWN = "With none, the rule's own."
_BINS_ACCEPTS = "(first, stop), rising or falling, where stop is one past the last bin"


def _bins(name: str, value: Any) -> list[int]:
    if isinstance(value, range) and abs(value.step) == 1:
        value = (value.start, value.stop)
    ends = [
        checks.integer(f"each end of {name}", end, -1, checks.MAX_STATES)
        for end in checks.sequence(name, value, _BINS_ACCEPTS)
    ]
    if len(ends) != 2 or ends[0] == ends[1] or ends[0] < 0:
        raise ValueError(checks.refusal(name, _BINS_ACCEPTS, value))
    return ends


def _one_or_pair(name: str, low: int, high: int, help: str, slider: tuple[int, int]) -> Parameter:
    accepts = f"a whole number{checks.bounds(low, high)}, or a pair"

    def read(name: str, value: Any) -> int | list[int]:
        items = checks.sequence(name, value, accepts, 2) if checks.is_sequence(value) else [value]
        numbers = [checks.integer(name, item, low, high) for item in items]
        return numbers * (2 // len(numbers)) if name == "grid" or numbers[1:] else numbers[0]

    more: dict[str, Any] = {"optional": True, "slider": slider, "of_rule": True}
    return Parameter(name, "data", None, f"{help} {_RULES_OWN}", accepts, read, **more)


_CONSTANTS = (
    _one_or_pair("k", 0, checks.MAX_STATES - 2, "How fast an infection worsens.", (10, 150)),
    _one_or_pair("r1", 1, checks.MAX_STATES, "Resistance to infected neighbours.", (1, 8)),
    _one_or_pair("r2", 1, checks.MAX_STATES, "Resistance to ill neighbours.", (1, 8)),
    integer(
        "states",
        None,
        2,
        checks.MAX_STATES,
        f"How many states a cell has: the paper's V. {_RULES_OWN}",
        slider=(160, 1000),
        of_rule=True,
    ),
    _one_or_pair("grid", 1, checks.MAX_SIDE, "The side, or the rows and columns.", (16, 256)),
)


def _result(rule: str, description: str, **settings: Any) -> Preset:
    return Preset(description, {"rule": rule, "tilt": -3, **settings}, loudest=_LOUDEST)


def _wide(rule: str, description: str, **settings: Any) -> Preset:
    """A small, slow grid never averages out, so its histogram keeps moving."""
    return _result(rule, description, channels=2, revive=True, **settings)


SPEC = Spec(
    "histogram",
    "HistogramSynth",
    "Partials that follow the histogram of a grid's states.",
    (
        common.rule("spiral"),
        common.time(0.01),
        common.freq(110),
        Parameter(
            "bins",
            "list",
            None,
            f"The bins that become partials. With none, {DEFAULT_BINS} from the rule's k.",
            _BINS_ACCEPTS,
            _bins,
            optional=True,
        ),
        number(
            "noise", 0, 0, 1, "Noise bands from the histogram's wide shapes, as a share of power."
        ),
        number("transient", 0, 0, 1, "A burst of noise from random cells, as a note begins."),
        *_CONSTANTS,
        *common.TUNING,
        common.curve(1),
        common.TILT,
        *common.NOTES,
        common.smooth(0.15, "The time over which the histogram is averaged."),
        *common.EVOLUTION,
        *common.SPACE,
        *common.OUTPUT,
    ),
    {
        "spiral": _result("spiral", "Partials grow as spirals form, then settle."),
        "quasi": _result("quasi", "Cells pulse almost together; partials sit just above k."),
        "halves": _result("halves", "Two halves of the grid, two spectra at once."),
        "crossfade": _result(
            "crossfade", "Growth from the centre turns one spectrum into another."
        ),
        # Read downward, the bins that die are the high partials, as in an acoustic attack.
        "attack": _result("attack", "A rich attack whose upper partials die away.", bins=[143, 99]),
        "voter": _result("voter", "Zones wander, and the spectrum drifts with them."),
        "beside": _result(
            "beside",
            "Spirals in one half invade the other, which would be quasi-synchronic.",
            bins=[40, 104],
            freq=55,
            mul=0.75,
        ),
        "planted": _result(
            "planted", "One spectrum, until plant starts the growth of another.", mul=0.84
        ),
        "tide": _wide(
            "hodgepodge states 80 k 8 r1 2 r2 2 shape 32",
            "Slow waves climb the harmonics, from left to right.",
            time=0.7,
            freq=49,
            bins=[10, 74],
            curve=1.2,
            smooth=1,
            mul=0.72,
        ),
        "chimes": _wide(
            "hodgepodge states 60 k 9 r1 2 r2 2 shape 24",
            "Pentatonic runs that cross the room, never quite alike.",
            time=0.3,
            bins=[20, 42],
            scale="minor-pentatonic",
            curve=2.5,
            smooth=0.6,
            mul=0.78,
        ),
        "colours": _wide(
            "voter-model states 32 p 0.2 shape 48",
            "Harmonics compete for a minute, until few are left, and then all return.",
            time=0.12,
            freq=65.4,
            curve=1.5,
            tilt=-2,
            smooth=0.3,
            loop=500,
            mul=0.74,
        ),
    },
    view=VIEW,
    remote=REMOTE,
)
