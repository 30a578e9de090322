"""`save_midi` and `record_midi`: the notes of sequencers, as a file under --media."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyoca
from pyoca import checks
from pyoca.engine.tempo import tempo
from pyoca.formats.paths import file_error
from pyoca.osc import work
from pyoca.osc.member import Member
from pyoca.osc.rack import Rack

_HEADER = b"MThd"


def _target(rack: Rack, word: Any) -> Path:
    """Only a MIDI file is ever written over."""
    path = rack.media.find(str(word))
    if path.suffix.lower() not in (".mid", ".midi"):
        raise file_error(str(word), "a MIDI file's name must end in .mid")
    if path.is_file():
        with path.open("rb") as file:
            if file.read(len(_HEADER)) != _HEADER:
                raise file_error(str(word), "is not a MIDI file, so it is not written over")
    return path


def _sequencers(rack: Rack, names: Sequence[Any]) -> list[Member]:
    """With no names, every object that plays notes."""
    usual = [name for name, m in rack.members.items() if m.load.notes and not m.parked]
    if not (names or usual):
        raise ValueError("there is no object that plays notes")
    return [rack.find(str(name)) for name in names or usual]


def save(rack: Rack, file: Any, bars: Any, names: Sequence[Any]) -> None:
    path, members = _target(rack, file), _sequencers(rack, names)
    seconds = checks.integer("bars", bars, 1) * tempo.beats * 60 / tempo.bpm
    rack.budget.approve_steps(seconds * sum(map(work.Estimate(rack.members).rate, members)))
    pyoca.save_midi(path, *(member.obj for member in members), bars=int(bars))


def record(rack: Rack, file: Any, names: Sequence[Any]) -> None:
    """It ends the last recording, unless it is refused."""
    take = None
    if str(file).lower() != "none":
        path, members = _target(rack, file), _sequencers(rack, names)
        take = pyoca.record_midi(path, *(member.obj for member in members))
    last, rack.take = rack.take, take
    if last:
        last.close()
