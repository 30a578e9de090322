"""Every PyoObject class that pyoca has, a user's own, and one that sounds of each."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pyoca
from pyoca.engine import registry
from pyoca.objects.base import pyo

ROOT = Path(__file__).parents[2]
BUILT_IN = [
    thing
    for thing in (getattr(pyoca, name) for name in pyoca.__all__)
    if isinstance(thing, type) and issubclass(thing, pyo.PyoObject)
]
Resonators = runpy.run_path(str(ROOT / "examples" / "own_instrument.py"))["Resonators"]
del registry.SPECS["resonators"]  # other tests count the kinds
CLASSES = [*BUILT_IN, Resonators]
WITH_RULES = [cls for cls in BUILT_IN if "rule" in cls._spec.parameters]
RECORDINGS = Path(pyo.__file__).parent / "examples" / "snds"
BLINKER = [(440 * 2 ** ((pitch - 69) / 12), 0.1) for pitch in (56, 57, 61, 63, 74, 78, 80, 83)]


def name_of(cls):
    return cls.__name__


def make(cls, preset=None, **values):
    """Its sound lies below 6 kHz, so that a click shows above that."""
    parameters = cls._spec.parameters
    if "seed" in parameters:
        values.setdefault("seed", 1)
    required = [name for name, p in parameters.items() if p.is_required]
    for index, name in enumerate(required):
        values.setdefault(name, pyo.Sine(300 + 1100 * index, mul=0.3))
    made = cls.preset(preset, **values) if preset else cls(**values)
    if cls is pyoca.SpectralConway:
        made.seed(BLINKER)
    return made


def finished_classes(output):
    """A script prints each class's name when it is done with it."""
    return [cls for cls in CLASSES if cls.__name__ in output.splitlines()]


def run_script(name, *arguments, environment=None):
    """Run one of `scripts` under the allocator that poisons freed memory."""
    result = subprocess.run(
        [sys.executable, "-X", "faulthandler", "-m", f"tests.objects.scripts.{name}", *arguments],
        env={**(environment or os.environ), "PYTHONMALLOC": "debug", "PYO_GUI_WX": "0"},
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-4000:]
    assert "Traceback" not in result.stderr, result.stderr[-4000:]
    return result.stdout
