"""How CellAut is shown."""

import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from pyoca.engine.view import Axis, Look, Settings, View
from pyoca.instruments.cellaut.rhythms import REST_SIGN

_PITCHED = Look(window=0.14, decibels=24, semitones=0.9, holds=False)
_UNPITCHED = replace(_PITCHED, window=0.04, decibels=60, axis=Axis(40, math.inf, "log"))
_LONGEST_NAME = 10


def _name(sound: Any) -> str:
    """A drum's, or a sample's."""
    return Path(sound).stem[:_LONGEST_NAME] if isinstance(sound, str | Path) else ""


def _look(settings: Settings) -> Look:
    sounds = settings["sounds"] or ()
    pitched = all(isinstance(sound, int | float) or sound in (None, REST_SIGN) for sound in sounds)
    return replace(
        _PITCHED if pitched else _UNPITCHED,
        names=() if pitched else tuple(map(_name, sounds)),
        steps=settings.get("steps") or 1,
        dims_unplayed=settings.get("pick", "all") != "all" or settings.get("chance", 1) != 1,
    )


VIEW = View(
    _look,
    example="--rule 90 --size 11 --scale pentatonic --root C3",
    ticks=lambda settings: settings["iterations"],
    has_notes=True,
)
