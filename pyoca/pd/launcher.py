"""The program that [pd~] takes for Pd, and that starts the supervisor with this Python."""

import shlex
import sys
import sysconfig
from pathlib import Path

FOLDER = "pyoca-lib"  # among the Pd patches; [pd~] looks in its `bin`

_ROOT = Path(__file__).parents[2]
_SUPERVISOR = (
    "import sys; sys.path.append(sys.argv[1]); from pyoca.pd.supervisor import main; main()"
)


def launcher() -> tuple[Path, bytes]:
    """Its place among the Pd patches, and its content."""
    if sys.platform == "win32":
        return Path(FOLDER, "bin", "pd.exe"), _console_script().read_bytes()
    # Without its site-packages, Python starts in a few milliseconds.
    command = shlex.join([sys.executable, "-I", "-S", "-c", _SUPERVISOR, str(_ROOT)])
    text = f'#!/bin/sh\n# [pyoca~] runs this. `pyoca patches` writes it.\nexec {command} "$@"\n'
    return Path(FOLDER, "bin", "pd"), text.encode(errors="surrogateescape")


def _console_script() -> Path:
    """Windows runs only real programs. pip has made one, with this Python's path in it."""
    for scheme in (sysconfig.get_default_scheme(), sysconfig.get_preferred_scheme("user")):
        if (path := Path(sysconfig.get_path("scripts", scheme), "pyoca-pd.exe")).is_file():
            return path
    raise FileNotFoundError("pyoca-pd.exe is missing; install pyoca again, with pip")
