"""How Alloy is shown."""

import math

from pyoca.engine.view import Axis, Look, Settings, View


def _look(settings: Settings) -> Look:
    bands = settings["bands"]
    # Most linear bands lie in the treble, where recordings are faint.
    decibels = 84 if bands == "linear" else 60
    axis = Axis(40 if bands == "log" else 0, math.inf, bands)
    return Look("cell (light: b)", 0.03, decibels, axis=axis)


VIEW = View(_look, example="--input flute.aif --input drums.wav --bands mel", outlasts_input=False)
