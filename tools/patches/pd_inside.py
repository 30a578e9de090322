"""Every patch that belongs to [pyoca~]."""

from pyoca.engine.registry import SPECS
from tools.patches import pd_box, pd_grid, pd_inside_help, pd_inside_pieces
from tools.patches.graph import Patch

_PIECES = {
    "pyoca~-piece": (pd_inside_pieces.piece, "A piece in four boxes, stepped by one metro."),
    "pyoca~-script": (pd_inside_pieces.script, "The same piece as a pyo script, in one box."),
    "pyoca~-track": (pd_inside_pieces.track, "Drums, bass and keys in three boxes, on one tempo."),
}


def patches() -> dict[str, Patch]:
    return {"pyoca~": pd_box.box(), "pyoca.grid": pd_grid.grid(), **pages()}


def pages() -> dict[str, Patch]:
    """Those that a user opens."""
    return {
        "pyoca-overview": pd_inside_help.overview({n: text for n, (_, text) in _PIECES.items()}),
        "pyoca~-help": pd_inside_help.box_help(),
        "pyoca.grid-help": pd_inside_help.grid_help(),
        **{f"pyoca~-{kind}": pd_inside_help.kind_help(spec) for kind, spec in SPECS.items()},
        **{name: make() for name, (make, _) in _PIECES.items()},
    }


def scripts() -> dict[str, str]:
    return {pd_inside_pieces.SCRIPT_NAME: pd_inside_pieces.SCRIPT}
