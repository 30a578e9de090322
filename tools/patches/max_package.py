"""The files of the Max package."""

from pyoca.engine.registry import SPECS
from tools.patches import max_connect, max_example, max_file, max_objects
from tools.patches.graph import Patch


def patches() -> dict[str, Patch]:
    return {
        "pyoca.connect.maxpat": max_connect.connect(),
        "pyoca-example.maxpat": max_example.piece(),
        **{f"pyoca.{kind}.maxpat": max_objects.instrument(spec) for kind, spec in SPECS.items()},
    }


def files() -> dict[str, str]:
    """Each file's text, by its path within the package."""
    return {name: max_file.text(patch) for name, patch in patches().items()}
