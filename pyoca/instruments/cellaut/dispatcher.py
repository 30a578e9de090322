"""Bring a sequencer's notes out of compiled code, but only if something is waiting for them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from pyoca import arrays
from pyoca.engine.base import ONE
from pyoca.engine.clock import NEVER
from pyoca.engine.values import Signal
from pyoca.instruments.cellaut.notes import DRUM, HOST, Note, NoteEvent
from pyoca.instruments.cellaut.part import Part
from pyoca.instruments.cellaut.sequencer import LOG_LENGTH

if TYPE_CHECKING:
    from pyoca.instruments.cellaut.engine import CellAutEngine

_DRUM_CHANNEL = 10
_ZERO = arrays.zeros(1)


class NoteHost:
    """What a host may do for a sequencer. This one does nothing."""

    def is_listening(self) -> bool:
        """Whether it wants `send` even if no parameter asks for the notes."""
        return False

    def send(self, event: NoteEvent) -> None:
        """A note of the first stream starts or ends."""

    def open(self, sound: Any, note: Note | None, seconds: float, delay: int) -> Sequence[int]:
        """For each stream, the address at which every block of the sound will be found.

        A sound that is built for the note is to be heard `delay` samples late.
        """
        return ()


class Dispatcher:
    """Once it has begun to tell, it goes on, so that no start is left without its end."""

    def __init__(self, parts: list[Part], sr: float) -> None:
        self.host, self.is_telling = NoteHost(), False
        self._parts, self._sr = parts, sr

    def start(self) -> None:
        self.is_telling = True
        for part in self._parts:
            part.told = part.sequencer.logged

    def is_wanted(self, engine: "CellAutEngine") -> bool:
        values, streams = engine.values, engine.context.wanted
        if not self.is_telling and (
            self.host.is_listening()
            or values["on_note"]
            or values["midi"]
            or values["_sounds"].needs_host
            or "gate" in streams
            or "hit" in streams
        ):
            self.start()
        return self.is_telling

    def tell(self, engine: "CellAutEngine") -> int:
        """Pass on what has happened up to now, and return the sample of what comes next."""
        opened: dict[tuple[int, int], Sequence[int]] = {}  # streams share what is built for a note
        sounds, start = engine.values["_sounds"], engine.context.block_start
        for stream, part in enumerate(self._parts):
            part.reach(engine.now + 1)
            first, part.told = part.told, part.sequencer.logged
            for index in range(max(first, part.told - LOG_LENGTH), part.told):
                record = part.log[index % LOG_LENGTH]
                row, _, _, onset, end, _, starts, *_ = fields = record.item()
                kind, note = sounds.kinds[row % sounds.kinds.size], self._note(*fields)
                if starts and kind == HOST:
                    if (row, onset) not in opened:
                        seconds, delay = note.duration or engine.period / self._sr, onset - start
                        opened[row, onset] = self.host.open(sounds.item(row), note, seconds, delay)
                    record["source"] = opened[row, onset][stream] if opened[row, onset] else 0
                if not stream:
                    self._publish(engine, row, onset if starts else end, bool(starts), note)
        return min(part.sequencer.due for part in self._parts)

    def end_all(self, engine: "CellAutEngine") -> None:
        """The held notes are about to be forgotten."""
        part = self._parts[0]
        for fields in part.notes[: part.sequencer.held].tolist() if self.is_telling else ():
            self._publish(engine, fields[0], engine.now, False, self._note(*fields))

    def reopen(self, engine: "CellAutEngine", row: int, stream: int) -> int:
        """The address of a signal that a restored voice lets through. What was built is gone."""
        sound = engine.values["_sounds"].item(row)
        addresses = self.host.open(sound, None, 0, 0) if isinstance(sound, Signal) else ()
        return addresses[stream] if addresses else 0

    def chord(self) -> list[Note]:
        """The ends of ties and the notes that have just been planned."""
        sequencer, chord = self._parts[0].sequencer, []
        for index, fields in enumerate(self._parts[0].notes[: sequencer.count].tolist()):
            _, _, _, _, end, length, *_ = fields
            if index >= sequencer.held:
                chord.append(self._note(*fields))
            elif not length and end != NEVER:
                chord.append(self._note(*fields)._replace(velocity=0.0, time=end / self._sr))
        return chord

    def _note(self, *fields: Any) -> Note:
        _, cell, generation, onset, _, length, _, _, pitch, velocity = fields
        return Note(cell, pitch, velocity, length / self._sr or None, onset / self._sr, generation)

    def _publish(
        self, engine: "CellAutEngine", row: int, sample: int, starts: bool, note: Note
    ) -> None:
        if not engine.is_lead:
            return
        values, kinds = engine.values, engine.values["_sounds"].kinds
        engine.emit("gate", ONE if starts else _ZERO, sample, row)
        if starts:
            engine.emit("hit", ONE, sample, row)
        usual = _DRUM_CHANNEL if kinds[row % kinds.size] == DRUM else 1
        self.host.send(
            NoteEvent(sample, starts, note, values["channel"] or values["midi"] or usual)
        )
