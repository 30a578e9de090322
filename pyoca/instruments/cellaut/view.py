"""How CellAut is shown."""

import math
from dataclasses import replace

from pyoca.engine.view import Axis, Look, Settings, View

_PITCHED = Look(window=0.14, decibels=24, semitones=0.9, holds=False)
_UNPITCHED = replace(_PITCHED, decibels=60, axis=Axis(40, math.inf, "log"))


def _look(settings: Settings) -> Look:
    pitched = all(isinstance(sound, int | float) for sound in settings["sounds"] or ())
    return _PITCHED if pitched else _UNPITCHED


VIEW = View(
    _look,
    example="--rule 90 --size 11 --scale pentatonic --root C3",
    ticks=lambda settings: settings["iterations"],
    has_notes=True,
)
