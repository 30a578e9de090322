"""Every Pd patch that talks to a server over OSC, by its name."""

from pyoca.engine.registry import SPECS
from tools.patches import pd_connect, pd_help, pd_link, pd_listener, pd_objects, pd_sound
from tools.patches.graph import Patch


def patches() -> dict[str, Patch]:
    library = {
        "link": pd_link.link(),
        "row": pd_link.row(),
        "parts": pd_link.parts(),
        "voices~": pd_sound.voices(),
        "each": pd_link.each(),
        "gain~": pd_sound.gain(),
        "envelope~": pd_sound.envelope(),
        "sine~": pd_sound.sine(),
        "sines~": pd_sound.sines(),
        "overtone~": pd_sound.overtone(),
        "string~": pd_sound.string(),
        "strings~": pd_sound.strings(),
        "bands~": pd_sound.bands(),
        "listener~": pd_listener.listener(),
    }
    patches = {
        **{f"{pd_link.LIB}{name}": patch for name, patch in library.items()},
        "pyoca.connect": pd_connect.connect(),
        "pyoca.connect-help": pd_help.connect_help(),
        "pyoca.cells": pd_objects.cells(),
        "pyoca.cells-help": pd_help.cells_help(),
        "pyoca-example": pd_help.piece(),
    }
    for kind, spec in SPECS.items():
        patches[f"pyoca.{kind}"] = pd_objects.remote(spec)
        patches[f"pyoca.{kind}-help"] = pd_help.instrument_help(spec, sounds=False)
        patches[f"pyoca.{kind}~"] = pd_objects.sounding(spec)
        patches[f"pyoca.{kind}~-help"] = pd_help.instrument_help(spec, sounds=True)
    return patches
