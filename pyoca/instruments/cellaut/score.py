"""Play sequencers with no sound, to write their notes down."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from pyoca import checks
from pyoca.engine.note_values import NoteValue
from pyoca.engine.tempo import seconds, tempo
from pyoca.engine.values import Signal
from pyoca.formats.midi import Key, Timing, Track, write_midi
from pyoca.formats.paths import PathLike
from pyoca.instruments.cellaut import rehearsal, tracks
from pyoca.instruments.cellaut.midi_out import mention_tuning

_USUAL_LENGTH = 80
_MOST_STEPS = 1_000_000
_SHAPING = (
    "root", "transpose", "notes", "gate", "swing", "velocity", "dynamics",
    "polyphony", "loop", "revive", "chance", "ghost",
)  # fmt: skip
_STEPS = [share * 2.0**power for power in range(-3, 5) for share in (1, 2 / 3, 3 / 2)]  # in beats
_SLOWEST = 70  # of the tempos that are made up. The fastest is twice that.
_FINEST = 1 / 64  # beats


def save_midi(path: PathLike, *sequencers: Any, bars: int = 4) -> None:
    """Write so many bars from generation 0 to a standard MIDI file, a track for each `CellAut`.

    What is playing is not disturbed.

    Example:
        >>> save_midi("loop.mid", drums, bass, bars=8)
    """
    players = tracks.players(sequencers)
    length = checks.integer("bars", bars, 1, 100_000) * tempo.beats
    bpm = _tempo(players)
    parts = []
    for sequencer, player in zip(sequencers, players, strict=True):
        step = _step(player, bpm)
        count = min(_covering(length, step), player.settings["iterations"] or math.inf)
        if count > _MOST_STEPS:
            raise ValueError(f"{bars} bars would be over {_MOST_STEPS:,} steps: save fewer")
        keys = list(_keys(player, step, bpm, int(count)))
        parts.append((sequencer.name, tracks.own_channel(player.settings), keys))
    _write(path, tracks.arrange(parts), bpm, length, merged=False)


def write(path: PathLike, player: Any, generations: int | None) -> None:
    """One sequencer's file, which ends on the bar line after so many of its steps."""
    if generations is None:
        generations = player.settings["iterations"] or _USUAL_LENGTH
    count = checks.integer("generations", generations, 1, _MOST_STEPS)
    bpm = _tempo([player])
    step = _step(player, bpm)
    keys = list(_keys(player, step, bpm, count))
    length = _covering(count * step, tempo.beats) * tempo.beats
    _write(path, [Track(tracks.usual_name(keys), keys)], bpm, length, merged=True)


def _write(path: PathLike, parts: list[Track], bpm: float, length: float, merged: bool) -> None:
    timing = Timing([(0, bpm)], [(0, tempo.beats)], length)
    mention_tuning(write_midi(path, parts, timing, merged=merged))


def _covering(length: float, unit: float) -> int:
    return max(1, math.ceil(length / unit - 1e-6))


def _tempo(players: Sequence[Any]) -> float:
    """The tempo that is set, unless no sequencer keeps to it. Then one that the first keeps to."""
    bpm = tempo.bpm
    if any(_is_on_grid(player) or _step(player, bpm) in _STEPS for player in players):
        return bpm
    length = _seconds(players[0])
    step = 2.0 ** math.ceil(math.log2(length * _SLOWEST / 60))
    return 60 * max(step, _FINEST) / length


def _is_on_grid(player: Any) -> bool:
    return isinstance(player.settings["time"], NoteValue) and player.settings["clock"] is None


def _step(player: Any, bpm: float) -> float:
    """In beats. A clock's interval is only known to the sample, so is taken to a note value."""
    if _is_on_grid(player):
        return float(player.settings["time"].beats(tempo.beats))
    step = _seconds(player) * bpm / 60
    doubt = 1e-6 * step if player.settings["clock"] is None else bpm / 60 / player.sr
    return next((usual for usual in _STEPS if abs(usual - step) <= doubt), step)


def _seconds(player: Any) -> float:
    length = _number(player, "clock") or _number(player, "time") or player.period / player.sr
    return max(seconds(length), checks.SHORTEST_TIME)


def _number(player: Any, name: str) -> Any:
    """A setting, or the present value of the signal that drives it."""
    if not isinstance(player.settings[name], Signal):
        return player.settings[name]
    if not player.has_read(name):
        raise ValueError(f"{name} is a signal whose value is not known yet: let it play first")
    return player.period / player.sr if name == "clock" else player.controls[name][0]


def _keys(player: Any, step: float, bpm: float, count: int) -> Iterator[Key]:
    """Every key press and release from generation 0."""
    signals = {name: _number(player, name) for name in _SHAPING}
    for event in rehearsal.rehearse({**player.settings, **signals}, step * 60 / bpm, count):
        beat, note = event.sample / rehearsal.RATE * bpm / 60, event.note
        yield Key(beat, note.cell, note.pitch, note.velocity * event.starts, event.channel - 1)
