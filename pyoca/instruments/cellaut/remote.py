"""CellAut's cost. Its notes are all that a host needs to make the sound."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from pyoca.engine.remote import Load, Remote, Setup, automaton_load
from pyoca.instruments.cellaut.rhythms import REST_SIGN

_NOTE = 8e-6
_VOICE = 2.5e-9  # a note for a sample
_TAIL = 9.3  # time constants, until a released note is dropped


def _load(setup: Setup) -> Load:
    values, load = setup.values, automaton_load(setup)
    polyphony = values["polyphony"]
    chord = setup.width / (values["steps"] or 1) if values["pick"] == "all" else 1
    notes = math.ceil(min(chord, polyphony) / 2)  # about half the cells are alive
    return load._replace(
        generation=load.generation + notes * _NOTE,
        notes=notes,
        voice=setup.sr * _VOICE,
        most_voices=3 * max(polyphony, 16),
        gate=setup.highest("gate", 1),
        tail=_TAIL * setup.highest("release", 1),
    )


def _unheard(values: Mapping[str, Any]) -> Iterator[str]:
    if not all(isinstance(sound, float) or sound == REST_SIGN for sound in values["sounds"] or ()):
        yield "sounds"
    if values["combine"] != "sum":
        yield "combine"


REMOTE = Remote(
    sound=None, load=_load, unheard=_unheard, paces=("gate", "release"), sound_files=("sounds",)
)
