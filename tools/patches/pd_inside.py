"""Every patch that belongs to [pyoca~]."""

from tools.patches import pd_box, pd_grid
from tools.patches.graph import Patch


def patches() -> dict[str, Patch]:
    return {"pyoca~": pd_box.box(), "pyoca.grid": pd_grid.grid()}


def scripts() -> dict[str, str]:
    return {}
