"""Real clocks to follow, each in a process of its own, for tests and the benchmark."""

import json
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from tests import jack

# Link multicasts, so it only ever runs in a new network namespace that has nothing but loopback.
_ALONE = ["unshare", "--map-root-user", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "-"]


def missing(source):
    """What this machine lacks to try that source of tempo, or None."""
    if not jack.is_installed():
        return jack.MISSING
    for module in {"link": ["aalink", "jack"], "jack": ["jack"], "rtmidi": ["jack", "rtmidi"]}[
        source
    ]:
        if find_spec(module) is None:
            return f"the module {module} is missing: pip install 'pyoca[test]'"
    if source == "link" and not (
        shutil.which("unshare") and subprocess.run([*_ALONE, "true"], check=False).returncode == 0
    ):
        return "a network namespace cannot be made: it needs Linux, unshare and iproute2"
    return None


def follow(source, seconds):
    """Run a script of `scripts`, and return its report. Each stage of it lasts `seconds`."""
    script = "tests.tempo.scripts." + ("link" if source == "link" else "midi_clock")
    command = [*_ALONE * (source == "link"), sys.executable, "-m", script, source, str(seconds)]
    result = subprocess.run(
        command,
        env={**os.environ, "PYO_GUI_WX": "0"},
        cwd=Path(__file__).parents[2],
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-4000:]
    assert "Traceback" not in result.stderr, result.stderr[-4000:]
    return json.loads(result.stdout.splitlines()[-1])
