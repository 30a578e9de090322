"""Get a sequencer's sounds ready to play."""

import inspect
import math
import os
from typing import Any

import numpy as np

from pyoca.engine.values import HostValue, Samples
from pyoca.formats.paths import names_file
from pyoca.formats.sound import read_sound
from pyoca.jit import Floats


def load(sounds: list[Any], sr: float) -> list[Any]:
    """The checked sounds, with each file read once and turned into `Samples`."""
    files: dict[str, Samples] = {}
    for cell, sound in enumerate(sounds):
        if isinstance(sound, HostValue):
            continue
        if callable(sound):
            _check_builder(cell, sound)
        elif names_file(sound) and os.fspath(sound) not in files:
            data = np.ascontiguousarray(read_sound(sound, sr)[0].T, np.float64)
            files[os.fspath(sound)] = Samples(sound, len(data), data)
    return [files[os.fspath(sound)] if names_file(sound) else sound for sound in sounds]


def own_pitches(sounds: list[Any]) -> Floats:
    """NaN where a sound is not a pitch."""
    return np.array([sound if isinstance(sound, float) else math.nan for sound in sounds])


def _check_builder(cell: int, builder: Any) -> None:
    try:
        signature = inspect.signature(builder)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(1.0)
    except TypeError:
        raise TypeError(f"sounds[{cell}] must take one argument, the note's duration") from None
