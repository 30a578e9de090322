"""The bridge for a sequencer, which starts its notes in one callback and mixes them in another."""

from collections.abc import Callable
from functools import partial
from typing import Any

from pyoca.engine.changes import Change
from pyoca.instruments.cellaut.engine import CellAutEngine
from pyoca.instruments.cellaut.midi_out import MidiOut
from pyoca.instruments.cellaut.pyo_sounds import PyoSound, PyoSounds
from pyoca.instruments.cellaut.notes import Note
from pyoca.objects import nodes
from pyoca.objects.bridge import Bridge


class SequencerBridge(Bridge):
    engine: CellAutEngine

    def __init__(self, engine: CellAutEngine, server: Any) -> None:
        self._midi = MidiOut(server)
        self._tied: dict[int, tuple[Callable[[Note], object], Note]] = {}  # who is owed an end
        self._sr, self._played = engine.sr, 0
        engine.open_tap, engine.send_note = self._open_tap, self._send_note
        super().__init__(engine, server)

    def halt(self) -> None:
        """If it has stopped, end its notes."""
        if not self.is_playing:
            self._end_notes()
            self.post(Change(action=self._forget_notes))

    def watch(self) -> None:
        if not (self.is_playing and self.server.getIsStarted()):
            self._end_notes()

    def shut_down(self) -> None:
        super()._stop()
        self._midi.finish()

    def _make_callbacks(self) -> list[nodes.Node]:
        first = nodes.caller(partial(self._guarded, self._start_notes))
        self._taps = PyoSounds(self.server, self.engine.streams, self.discard)
        return [first, nodes.caller(partial(self._guarded, self._mix))]

    def _start_notes(self) -> None:
        self._taps.release(self.engine.values["_sounds"])
        self._render()
        self._played = self.engine.now

    def _mix(self) -> None:
        self.engine.mix(self._out)
        self._write()

    def _open_tap(self, sound: Any, seconds: float) -> PyoSound | None:
        try:
            return self._taps.open(sound, seconds)
        except Exception as error:
            self.report(f"the sound {getattr(sound, '__name__', sound)}", error)
            return None

    def _send_note(self, sample: int, starts: bool, note: Note) -> None:
        self._midi.play(self.engine.values["midi"], starts, note)
        if not starts:
            self._untie(note.cell, sample)
        elif on_note := self.engine.values["on_note"]:
            if note.duration is None:
                self._tied[note.cell] = on_note, note
            self._tell(on_note, note)

    def _untie(self, cell: int, sample: int) -> None:
        if tied := self._tied.pop(cell, None):
            on_note, note = tied
            self._tell(on_note, note._replace(velocity=0.0, time=sample / self._sr))

    def _tell(self, on_note: Callable[[Note], object], note: Note) -> None:
        try:
            on_note(note)
        except Exception as error:
            self.report("on_note", error)

    def _end_notes(self) -> None:
        """Leave none hanging in other synths. Any thread may call it."""
        self._midi.silence()
        for cell in list(self._tied):
            self._untie(cell, self._played)

    def _forget_notes(self) -> None:
        self.engine.halt()
        self._taps.release(self.engine.values["_sounds"])

    def _stop(self) -> None:
        super()._stop()
        self._end_notes()

    def _close(self) -> None:
        self._taps.close()
        super()._close()
