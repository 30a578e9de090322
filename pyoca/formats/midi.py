"""Standard MIDI files. Time is in beats, which are quarter notes, and channels count from 0."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import mido

from pyoca.formats.atomic import replacing
from pyoca.formats.midi_keys import CHANNELS, DRUMS, Keyboard, bend_of
from pyoca.formats.paths import PathLike, as_path, naming

_TICKS = 960

_Timed = tuple[float, Any]  # a beat, and a message


class Key(NamedTuple):
    """A cell's key goes down, or comes up if `velocity` is 0."""

    beat: float
    cell: int
    pitch: float
    velocity: float
    channel: int


class Track(NamedTuple):
    name: str
    keys: Sequence[Key]  # in order of time


class Timing(NamedTuple):
    """From which beat on each tempo holds, and each number of beats in a bar."""

    tempos: Sequence[tuple[float, float]]
    metres: Sequence[tuple[float, float]]
    length: float


def write_midi(
    path: PathLike, tracks: Sequence[Track], timing: Timing, *, merged: bool = False
) -> float:
    """Write a track of tempo and then the others, or if `merged` all as one. Notes end with it.

    Returns by how many cents a note is out of tune at most, for want of channels to bend.
    """
    keyboards = _keyboards(tracks)
    parts = [list(_conduct(timing))]
    for track, keyboard in zip(tracks, keyboards, strict=True):
        parts.append(list(_play(track, keyboard, timing.length)))
    if merged:
        parts = [[timed for part in parts for timed in part]]
    file = mido.MidiFile(type=0 if merged else 1, ticks_per_beat=_TICKS, charset="utf-8")
    file.tracks = [_in_ticks(part, timing.length) for part in parts]
    with replacing(path) as temporary, naming(as_path(path), "written"):
        file.save(temporary)
    return max(keyboard.worst_cents for keyboard in keyboards)


def _keyboards(tracks: Sequence[Track]) -> list[Keyboard]:
    """Microtonal tracks share out the spare channels, so that each can be moved or muted."""
    owned = {key.channel for track in tracks for key in track.keys}
    spare = [channel for channel in CHANNELS if channel not in {DRUMS, *owned}]
    bending = [
        index
        for index, track in enumerate(tracks)
        if any(bend_of(key.pitch, key.channel) for key in track.keys)
    ]
    shares = {index: spare[place :: len(bending)] for place, index in enumerate(bending)}
    return [Keyboard(shares.get(index, ())) for index in range(len(tracks))]


def _conduct(timing: Timing) -> Iterator[_Timed]:
    for beat, beats in timing.metres:
        count, unit = (int(beats), 4) if beats % 1 == 0 else (int(2 * beats), 8)
        yield beat, mido.MetaMessage("time_signature", numerator=count, denominator=unit)
    for beat, bpm in timing.tempos:
        yield beat, mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(bpm))


def _play(track: Track, keyboard: Keyboard, length: float) -> Iterator[_Timed]:
    yield 0, mido.MetaMessage("track_name", name=track.name)
    for key in track.keys:
        if _tick(key.beat) < _tick(length):
            for message in keyboard.press(track.name, *key[1:]):
                yield key.beat, message
    for message in keyboard.release_all():
        yield length, message


def _tick(beat: float) -> int:
    return round(beat * _TICKS)


def _in_ticks(part: Iterable[_Timed], length: float) -> mido.MidiTrack:
    track, written = mido.MidiTrack(), 0
    timed = [*part, (length, mido.MetaMessage("end_of_track"))]
    for beat, message in sorted(timed, key=lambda pair: min(pair[0], length)):
        tick = _tick(min(beat, length))
        message.time, written = tick - written, tick
        track.append(message)
    return track
