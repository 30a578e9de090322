"""CAOscBank's parameters and presets. The first six are in the score of Comajuncosas (1998)."""

from typing import Any

from pyoca import checks
from pyoca.automata.defaults import default
from pyoca.engine import common
from pyoca.engine.parameter import Parameter
from pyoca.engine.spec import Preset, Spec
from pyoca.engine.values import Samples
from pyoca.instruments.bank.remote import REMOTE
from pyoca.instruments.bank.view import VIEW

USUAL_RULE = default("0020121303")
_TABLE_ACCEPTS = "a pyo table, or the amplitudes of harmonics"


def _table(name: str, value: Any) -> Any:
    if isinstance(value, Samples):
        return value
    items = checks.sequence(name, value, _TABLE_ACCEPTS, 2048)
    return [checks.number(f"each harmonic of {name}", item, -1e6, 1e6) for item in items]


def _example(description: str, init: Any, loudest: float, **settings: Any) -> Preset:
    return Preset(description, {"size": len(init), "init": init, **settings}, loudest)


_TRANSIENTS = (
    "0300022010021003202001100100300100200301210310010030002201002100"
    "3120330101012032121000002310001010011002003102010201200121012001"
)
_TENT = [{6: 2 / 3, 11: 1 / 3, 14: 1.0}.get(cell, 0.0) for cell in range(32)]

SPEC = Spec(
    "bank",
    "CAOscBank",
    "A bank of oscillators, each as loud as its cell.",
    (
        common.rule(USUAL_RULE),
        common.size(32, "Cells, and so partials."),
        common.time(0.1),
        common.freq(100),
        *common.TUNING,
        Parameter(
            "table",
            "list",
            None,
            "Every partial's waveform. With none, a sine.",
            _TABLE_ACCEPTS,
            _table,
            optional=True,
        ),
        common.curve(2),
        common.TILT,
        *common.NOTES,
        common.smooth(0.01),
        *common.EVOLUTION,
        *common.SPACE,
        *common.OUTPUT,
    ),
    {
        "triangles": _example(
            "A harmonic tone that opens from its middle in nested triangles.",
            "00000000000000020000000000000000",
            loudest=-28.4,
            rule="0020121303",
            mul=3.5,
        ),
        "lattice": _example(
            "A low, close-packed weave of partials.",
            "00012000100000022003033003000000",
            loudest=-20.8,
            rule="1113110301",
            stretch=0.3,
            mul=1.4,
        ),
        "flying-transients": _example(
            "Bright quarter-tone streaks that rise and fall.",
            _TRANSIENTS,
            loudest=-37.3,
            rule="0201200331",
            time=0.08,
            freq=110,
            mapping="exponential",
            stretch=1.029302236643,
            table=[2, 1, 3],
            revive=True,
            mul=5.5,
        ),
        "cellular-vox": _example(
            "A low voice whose formants wander.",
            "01000001020100000000100010020001",
            loudest=-40.6,
            rule="0100102302",
            time=0.15,
            freq=80,
            mul=8,
        ),
        "metallic-cloud": _example(
            "Inharmonic partials that spread into a shimmer.",
            "010000000002".ljust(64, "0"),
            loudest=-26.1,
            rule="0112310231",
            time=0.05,
            freq=40,
            mapping="geometric",
            stretch=1.21,
            mul=2.5,
        ),
        "tent": _example(
            "Continuous cells under a tent map: a restless, glassy chord.",
            _TENT,
            loudest=-24.1,
            rule="tent",
            time=0.05,
            stretch=1.3,
            mul=2,
        ),
        "aurora": Preset(
            "Stereo. Patches of a pentatonic chord swell and drift from side to side.",
            {
                "rule": "stains",
                "size": 22,
                "time": 0.5,
                "smooth": 0.4,
                "freq": 110,
                "scale": "minor-pentatonic",
                "tilt": -1,
                "init": "random",
                "revive": True,
                "channels": 2,
                "mul": 1.1,
            },
            loudest=-19.0,
        ),
        "loom": Preset(
            "Stereo. Rule 30 weaves the harmonics of a low A, in eighth notes.",
            {
                "rule": 30,
                "size": 37,
                "time": "1/8",
                "smooth": 0.03,
                "freq": 55,
                "tilt": -1.5,
                "init": "random",
                "channels": 2,
                "mul": 1.2,
            },
            loudest=-21.1,
        ),
    },
    view=VIEW,
    remote=REMOTE,
)
