"""The files of the Max package."""

import json

import pyoca
from pyoca.engine.registry import SPECS
from tools.patches import max_connect, max_example, max_file, max_help, max_objects, max_synth
from tools.patches.graph import Patch

_HOME = "pyoca-example.maxpat"


def patches() -> dict[str, Patch]:
    found = {
        "patchers/pyoca.connect.maxpat": max_connect.connect(),
        "help/pyoca.connect.maxhelp": max_help.connect_help(),
        f"examples/{_HOME}": max_example.piece(),
        "examples/pyoca-notes.maxpat": max_synth.piece(),
        f"examples/{max_synth.VOICE}.maxpat": max_synth.voice(),
    }
    for kind, spec in SPECS.items():
        found[f"patchers/pyoca.{kind}.maxpat"] = max_objects.instrument(spec)
        found[f"help/pyoca.{kind}.maxhelp"] = max_help.instrument_help(spec)
    return found


def _info() -> str:
    info = {
        "name": "pyoca",
        "version": pyoca.__version__,
        "description": f"Cellular automata as instruments, played over OSC. {max_help.UNTRIED}",
        "tags": ["cellular automata", "OSC", "sequencer", "synthesis"],
        "homepatcher": _HOME,
        "max_version_min": "8.0.0",
        "max_version_max": "none",
    }
    return json.dumps(info, indent=2) + "\n"


def files() -> dict[str, str]:
    """Each file's text, by its path within the package."""
    texts = {name: max_file.text(patch) for name, patch in patches().items()}
    return {"package-info.json": _info(), **texts}
