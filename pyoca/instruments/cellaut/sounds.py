"""Get a sequencer's sounds ready to play."""

import inspect
import math
import os
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from pyoca.engine.clock import NEVER
from pyoca.engine.values import Samples, Signal
from pyoca.formats.paths import names_file
from pyoca.formats.sound import read_sound
from pyoca.instruments.cellaut import pointers
from pyoca.instruments.cellaut.drums import drum
from pyoca.instruments.cellaut.notes import DRUM, HOST, PIANO, REST, SAMPLE, Note
from pyoca.instruments.cellaut.rhythms import REST_SIGN
from pyoca.instruments.cellaut.spec import DRUMS
from pyoca.instruments.cellaut.voices import SOUND

_HATS = -1  # the group in which a closed hat cuts off an open one


class Builder(NamedTuple):
    """A user's function, which builds a sound for each note."""

    function: Callable[..., Any]
    takes_seconds: bool
    takes_note: bool

    def __call__(self, seconds: float, note: Note) -> Any:
        if not self.takes_note:
            return self.function(seconds)
        return self.function(seconds, note=note) if self.takes_seconds else self.function(note=note)


class Sounds:
    """The checked `sounds`, with each file read once. Rows take them in turn.

    Attributes:
        items: Each is an array of (channels, samples), a `Signal`, a `Builder`, or else None.
        table: The same, as `SOUND` records, which are only good while `items` lives.
        pitches: NaN where a sound has none of its own.
    """

    def __init__(self, given: list[Any] | None, sr: float) -> None:
        sounds, files = given or [math.nan], dict[str, Any]()
        self.items: list[Any] = []
        records, pitches = [], []
        for index, sound in enumerate(sounds):
            kind, item, pitch = _read(index, sound, sr, files)
            source, shape = (
                (item.ctypes.data, item.shape) if kind in (DRUM, SAMPLE) else (0, (1, NEVER))
            )
            group = _HATS if kind == DRUM and sound.endswith("hat") else 0
            records.append((kind, source, *shape, group, isinstance(item, Signal)))
            self.items.append(item)
            pitches.append(pitch)
        self.table = pointers.table(SOUND, len(sounds))
        self.records = self.table.view(SOUND)
        self.records[:] = records
        self.pitches, self.kinds = np.array(pitches, float), self.records["kind"].astype(float)
        self.needs_host = HOST in self.kinds
        self.addresses = {
            source + channel * length * 8
            for _, source, channels, length, *_ in records
            for channel in range(channels if source else 0)
        }

    def item(self, row: int) -> Any:
        return self.items[row % len(self.items)]

    def address(self, row: int, stream: int) -> tuple[int, int, int]:
        """A row's kind of sound, the address of this stream's samples, and their number."""
        kind, source, channels, length, *_ = self.records[row % len(self.items)].item()
        return kind, source + stream % channels * length * 8, length


def _read(index: int, sound: Any, sr: float, files: dict[str, Any]) -> tuple[int, Any, float]:
    if isinstance(sound, float):
        return PIANO, None, sound
    if isinstance(sound, Signal):
        return HOST, sound, math.nan
    if isinstance(sound, Samples):
        return SAMPLE, np.ascontiguousarray(sound.data, np.float64), math.nan
    if callable(sound):
        return HOST, _builder(index, sound), math.nan
    if names_file(sound):
        if (path := os.fspath(sound)) not in files:
            files[path] = np.ascontiguousarray(read_sound(sound, sr)[0].T, np.float64)
        return SAMPLE, files[path], math.nan
    if sound == REST_SIGN:
        return REST, None, math.nan
    return DRUM, drum(sound, sr)[None], DRUMS[sound]


def _builder(index: int, function: Callable[..., Any]) -> Builder:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return Builder(function, True, False)
    # As in `lambda seconds, note=60: ...`, a default of its own is meant to be kept.
    note = signature.parameters.get("note")
    takes_note = note is not None and (note.default is note.empty or note.default is None)
    for seconds in [(1.0,), ()] if takes_note else [(1.0,)]:
        try:
            signature.bind(*seconds, **({"note": None} if takes_note else {}))
        except TypeError:
            continue
        return Builder(function, bool(seconds), takes_note)
    raise TypeError(
        f"sounds[{index}] must take one argument, the note's duration, or one called note, or both"
    )
