"""The messages that help patches offer, in Pd and in Max."""

from pyoca.engine.parameter import Parameter
from pyoca.engine.spec import Spec
from pyoca.osc import limits
from pyoca.osc.verbs import CONWAY_VERBS, OBJECT_VERBS

# For a parameter whose default is none, which would not show how to write a value.
_VALUES = {
    "bins": "70 110",
    "freqs": "110 165 220 275",
    "init": "random",
    "iterations": "80",
    "loop": "16",
    "root": "A2",
    "scale": "minor-pentatonic",
    "seed": "7",
    "sounds": "A3 C4 D4 E4 G4 A4 C5 D5",
    "table": "1 0.5 0.3",
}

VERBS = {
    "out": ("out", "Run, and sound from the server's speakers. A number picks one channel."),
    "start": ("start", "Run, but not to the server's speakers. A new object does this."),
    "stop": ("stop", "Stop."),
    "step": ("step", "Advance one generation. So does a bang."),
    "reset": ("reset", "Go back to the first generation."),
    "cell": ("cell 0 1", "Set a cell: INDEX STATE, or ROW COLUMN STATE on a grid."),
    "store": (
        "store 1",
        "Keep settings and cells in a slot, or in a .json file under --media.",
    ),
    "recall": ("recall 1", "Go on from what was stored."),
    "settings": (
        "settings time 0.2 mul 1",
        "Set several parameters as one, or report all.",
    ),
    "free": ("free", "Forget every setting, and start afresh."),
    "seed": ("seed 208 0.1 220 0.1 277 0.1 311 0.1", "Bring FREQ AMP pairs to life."),
    "evolve": ("evolve", "Advance one generation."),
    "play": ("play", "Report the live partials as FREQ AMP pairs."),
}

TRY = {
    "cellaut": ["rule 90, reset", "rule 110, notes births", "scale dorian", "time 0.12"],
    "bank": ["rule 1 1 1 3 1 1 0 3 0 1", "freq 55", "stretch 1.3", "preset metallic-cloud"],
    "alloy": ["rule stripes", "bands log", "time 0.06", "smooth 0.01"],
    "conway": ["reset", "interval 3", "transpose -12", "time 0.12"],
    "histogram": ["reset", "freq 65", "stretch 1.1", "preset attack"],
}
PRESETS = {
    "cellaut": "swing",
    "bank": "cellular-vox",
    "alloy": "vowels",
    "conway": "whitewater",
    "histogram": "spiral",
}


def _words(value: object) -> str:
    if isinstance(value, str):
        return " ".join(value) if value.isdigit() else value  # a host would read it as a number
    return "none" if value is None else f"{value:g}"


def parameter_message(parameter: Parameter) -> str:
    value = _VALUES.get(parameter.name) if parameter.default is None else None
    return f"{parameter.name} {value or _words(parameter.default)}"


def parameter_help(parameter: Parameter) -> str:
    accepts = {
        "audio": "an object's name, a sound card's channel or a file",
        "trigger": "an object's name",
        "flag": "1 or 0",
    }.get(parameter.form, parameter.accepts)
    for python in (", an automaton", ", tables, PyoObjects or functions", "a pyo table, or "):
        accepts = accepts.replace(python, "")
    if most := limits.PARAMETERS.get(parameter.name):
        accepts = accepts.replace(f"{parameter.high:g}", str(most))
    unit = f", in {parameter.unit}" if parameter.unit else ""
    return f"{parameter.help} ({accepts}{unit}{', or none' if parameter.optional else ''})"


def verbs(spec: Spec) -> list[tuple[str, str]]:
    known = CONWAY_VERBS if spec.kind == "conway" else OBJECT_VERBS
    return [example for verb, example in VERBS.items() if verb in known]
