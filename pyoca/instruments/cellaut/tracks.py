"""Sequencers as the tracks of one MIDI file: their names and channels."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from pyoca import checks
from pyoca.engine.values import Values
from pyoca.formats.midi import Key, Track
from pyoca.formats.midi_keys import CHANNELS, DRUMS
from pyoca.instruments.cellaut.spec import SPEC

_HIGHEST_BASS = 52  # E3


def players(sequencers: Sequence[Any]) -> list[Any]:
    """The player of each, once the changes made so far have reached it."""
    if not sequencers:
        raise TypeError("give at least one CellAut after the path")
    for sequencer in sequencers:
        if getattr(sequencer, "_spec", None) is not SPEC:
            raise TypeError(checks.refusal("a sequencer", "a CellAut", sequencer))
        sequencer._bridge.settle()
    return [sequencer._bridge.player for sequencer in sequencers]


def usual_name(keys: Sequence[Key]) -> str:
    pitches = [key.pitch for key in keys if key.velocity and key.channel != DRUMS]
    if not pitches:
        return "Drums" if keys else SPEC.name
    return "Bass" if sum(pitches) / len(pitches) <= _HIGHEST_BASS else SPEC.name


def own_channel(values: Values) -> int | None:
    channel: int | None = values["channel"] or values["midi"]
    return channel


def arrange(parts: Sequence[tuple[str | None, int | None, Sequence[Key]]]) -> list[Track]:
    """Each part is a sequencer's name, own channel and keys.

    One with no channel of its own gets the first that is free, but for its drums.
    """
    asked = [channel for _, channel, _ in parts]
    free = [channel for channel in CHANNELS if channel != DRUMS and channel + 1 not in asked]
    tracks: list[Track] = []
    used: Counter[str] = Counter()
    for name, channel, keys in parts:
        if channel is None and free and any(key.channel != DRUMS for key in keys):
            given = free.pop(0)
            keys = [key if key.channel == DRUMS else key._replace(channel=given) for key in keys]
        name = name or usual_name(keys)
        used[name] += 1
        tracks.append(Track(f"{name} {used[name]}" if used[name] > 1 else name, keys))
    return tracks
