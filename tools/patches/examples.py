"""The messages that help patches offer, in Pd and in Max."""

from collections.abc import Collection

from pyoca.engine.parameter import Parameter
from pyoca.engine.remote import Verb
from pyoca.engine.spec import Spec
from pyoca.osc.verbs import SERVER_VERBS, highest, object_verbs

# For a parameter whose default is none, which would not show how to write a value.
_VALUES = {
    "bins": "70 110",
    "channels": "2",
    "freqs": "110 165 220 275",
    "ghost": "0.5",
    "grid": "64 64",
    "init": "random",
    "iterations": "80",
    "k": "80",
    "loop": "16",
    "loudness": "-36",
    "r1": "2",
    "r2": "2",
    "root": "A2",
    "scale": "minor-pentatonic",
    "seed": "7",
    "sounds": "A3 C4 D4 E4 G4 A4 C5 D5",
    "states": "300",
    "steps": "4",
    "table": "1 0.5 0.3",
    "toward": "110",
}
_FIRST = {"plant": "preset planted, ", "undo": "mutate, "}  # without which a verb is refused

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
# What an instrument's help patch wires to its inputs.
SOURCES = {
    "alloy": {"a": "pyoca.bank help-drone triangles", "b": "pyoca.cellaut help-chords swing"},
    "conway": {"input": "pyoca.cellaut help-player life"},
}
FLEETING = ("step", "evolve", "play", "key")  # not worth making up for, if a server misses them
LASTING = ("bpm", "beats", "sync")  # what a patch tells a server that has restarted

Menu = tuple[list[tuple[str, str]], str]  # each message with its meaning, and a note


def wiring(kind: str) -> str:
    return "".join(f"{slot} {box.split()[1]}, " for slot, box in SOURCES.get(kind, {}).items())


def menus(spec: Spec, without: Collection[str] = (), limited: bool = True) -> dict[str, Menu]:
    parameters = [
        (parameter_message(parameter), parameter_help(parameter, spec if limited else None))
        for parameter in spec.declared
        if parameter.form != "code" and parameter.name not in without
    ]
    presets = [(f"preset {name}", preset.description) for name, preset in spec.presets.items()]
    return {
        "parameters": (parameters, "A parameter's name alone reports its value."),
        "messages": (verbs(spec), "Replies leave by the right outlet."),
        "presets": (presets, "A preset sets every parameter. It can be an argument too."),
    }


def _words(value: object) -> str:
    if isinstance(value, str):
        return " ".join(value) if value.isdigit() else value  # a host would read it as a number
    return "none" if value is None else f"{value:g}"


def parameter_message(parameter: Parameter) -> str:
    value = _VALUES.get(parameter.name) if parameter.default is None else None
    return f"{parameter.name} {value or _words(parameter.default)}"


def parameter_help(parameter: Parameter, spec: Spec | None = None) -> str:
    """With its `spec`, the range is the one that the OSC server allows."""
    accepts = {
        "audio": "an object's name, a sound card's channel or a file",
        "trigger": "an object's name",
        "flag": "1 or 0",
    }.get(parameter.form, parameter.accepts)
    for python in (", an automaton", ", tables, PyoObjects or functions", "a pyo table, or "):
        accepts = accepts.replace(python, "")
    if spec and (most := highest(spec, parameter.name)):
        accepts = accepts.replace(f"{parameter.high:g}", str(most))
    unit = f", in {parameter.unit}" if parameter.unit else ""
    return f"{parameter.help} ({accepts}{unit}{', or none' if parameter.optional else ''})"


def verbs(spec: Spec) -> list[tuple[str, str]]:
    return _messages(object_verbs(spec))


def server_verbs() -> list[tuple[str, str]]:
    return _messages(SERVER_VERBS)


def server_menu() -> Menu:
    return server_verbs(), "Alone, a setting's name reports its value."


def _messages(declared: dict[str, Verb]) -> list[tuple[str, str]]:
    shown = {name: verb for name, verb in declared.items() if verb.example is not None}
    return [
        (f"{_FIRST.get(name, '')}{name} {verb.example}".strip(), verb.help)
        for name, verb in shown.items()
    ]
