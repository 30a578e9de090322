"""Alloy's replies and cost."""

import math
from collections.abc import Mapping
from typing import Any

from pyoca.engine.remote import LEVEL, Load, Remote, Row, Setup, automaton_load

MASK_BINS = 1025
LARGEST_FRAME = 8_192

_SPECTRUM = 3e-9  # times n log2(n)
_FRAME = 3e-6


def _load(setup: Setup) -> Load:
    frame, load = setup.values["frame"], automaton_load(setup)
    transform = 2 * frame * math.log2(2 * frame) * _SPECTRUM
    steady = (transform + _FRAME + setup.width * LEVEL) * 2 * setup.sr / frame
    return load._replace(steady=steady, rebuild=load.rebuild + transform)


def _mask(event: Any, values: Mapping[str, Any], sr: float) -> Any:
    """The share of b in each bin, from 0 Hz to half the sampling rate."""
    import numpy as np

    from pyoca.instruments.alloy.masking import Masker

    if not event.levels.size:
        return None
    mask = np.empty(MASK_BINS, np.float32)
    Masker(2, sr).aim(event.levels, values["bands"], values["overlap"], mask)
    return mask


REMOTE = Remote(
    sound=Row("mask", _mask, lambda _: MASK_BINS), load=_load, most={"frame": LARGEST_FRAME}
)
