"""Write every patch."""

from pathlib import Path

from pyoca.engine.registry import SPECS
from tools.patches import (
    max_connect,
    max_example,
    max_file,
    max_objects,
    pd_connect,
    pd_file,
    pd_help,
    pd_link,
    pd_listener,
    pd_objects,
    pd_sound,
)
from tools.patches.graph import Patch

FOLDER = Path(__file__).parents[2] / "patches"


def pd_patches() -> dict[str, Patch]:
    library = {
        "link": pd_link.link(),
        "row": pd_link.row(),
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


def max_patches() -> dict[str, Patch]:
    return {
        "pyoca.connect": max_connect.connect(),
        "pyoca-example": max_example.piece(),
        **{f"pyoca.{kind}": max_objects.instrument(spec) for kind, spec in SPECS.items()},
    }


def files() -> dict[str, str]:
    """Each file's text, by its path within the folder."""
    return {
        **{f"pd/{name}.pd": pd_file.text(patch) for name, patch in pd_patches().items()},
        **{f"max/{name}.maxpat": max_file.text(patch) for name, patch in max_patches().items()},
    }


def main() -> None:
    for name, text in files().items():
        (FOLDER / name).parent.mkdir(parents=True, exist_ok=True)
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
