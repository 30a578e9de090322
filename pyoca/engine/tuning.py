"""Which pitch each cell has."""

import math
from typing import Any

import numpy as np

from pyoca.engine.pitch import SCALES
from pyoca.formats.paths import file_error, names_file
from pyoca.formats.scala import read_scale
from pyoca.jit import Floats, kernel

_FARTHEST = 30.0  # octaves: past all hearing, and well short of overflow


def degrees(scale: Any) -> Floats:
    """A checked scale in semitones: its degrees, and then the period at which they repeat."""
    if names_file(scale):
        path, scale = scale, {"cents": read_scale(scale).cents}
        if not scale["cents"]:
            raise file_error(path, "has no pitches, so it cannot be a scale")
    if isinstance(scale, dict):
        return np.array([0, *(cents / 100 for cents in scale["cents"])], float)
    steps = list(SCALES[scale] if isinstance(scale, str) else scale)
    span = steps[-1] - steps[0]
    if span > 0 and span % 12 == 0:  # the list ends on its own octave
        return np.array([*steps[:-1], span], float)
    return np.array([*steps, 12 * (1 + (max(steps) - min(steps)) // 12)], float)


@kernel("void(f8[::1], f8, f8, f8[::1])")
def climb(scale: Floats, root: float, highest: float, pitches: Floats) -> None:
    """One degree for each cell. Past `highest`, the scale starts again."""
    degree, count = 0, scale.size - 1
    for i in range(pitches.size):
        pitch = root + scale[degree % count] + degree // count * scale[count]
        if pitch > highest:
            degree, pitch = 0, root + scale[0]
        pitches[i] = min(max(pitch, -12 * _FARTHEST), 12 * _FARTHEST)
        degree += 1


@kernel("void(f8[::1], f8, f8)")
def to_hertz(pitches: Floats, origin: float, hertz: float) -> None:
    """In place, where the pitch `origin` has the frequency `hertz`."""
    for i in range(pitches.size):
        pitches[i] = hertz * 2.0 ** ((pitches[i] - origin) / 12)


@kernel("void(i8, f8, f8[::1])")
def spread(mapping: int, stretch: float, ratios: Floats) -> None:
    """The three mappings of Comajuncosas."""
    for i in range(ratios.size):
        if mapping == 0:
            ratios[i] = (i + 1) * stretch
        else:
            octaves = stretch * math.log2(i + 1) if mapping == 1 else i * math.log2(stretch)
            ratios[i] = 2.0 ** min(max(octaves, -_FARTHEST), _FARTHEST)


@kernel("void(f8[::1], f8[::1])")
def repeat(source: Floats, target: Floats) -> None:
    """Fill `target` from `source`, over and over. A NaN leaves what is there."""
    for i in range(target.size):
        if not math.isnan(source[i % source.size]):
            target[i] = source[i % source.size]
