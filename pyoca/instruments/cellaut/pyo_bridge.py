"""The bridge for a sequencer: it plays pyo's sounds, and passes notes on."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from pyoca.dsp.units import Unit
from pyoca.engine.changes import Change
from pyoca.engine.player import Player
from pyoca.instruments.cellaut.dispatcher import NoteHost
from pyoca.instruments.cellaut.midi_out import MidiOut
from pyoca.instruments.cellaut.notes import Note, NoteEvent
from pyoca.instruments.cellaut.pyo_sounds import PyoSounds
from pyoca.objects import nodes
from pyoca.objects.bridge import Bridge
from pyoca.objects.outlet import Outlet

Listener = Callable[["SequencerBridge", NoteEvent | None], object]


class SequencerBridge(Bridge, NoteHost):
    """Attributes:
    listeners: They get each start and end on the audio thread, and None when it stops.
    """

    def __init__(self, player: Player, server: Any, outlet: Outlet | None = None) -> None:
        self.listeners: tuple[Listener, ...] = ()
        self._midi = MidiOut(server)
        self._tied: dict[int, tuple[Callable[[Note], object], Note]] = {}  # who is owed an end
        self._has_notes = False
        player.engine.dispatcher.host = self
        super().__init__(player, server, outlet)

    def listen(self, listener: Listener) -> None:
        self.listeners = (*self.listeners, listener)

    def unlisten(self, listener: Listener) -> None:
        self.listeners = tuple(other for other in self.listeners if other != listener)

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

    # For the engine.

    def is_listening(self) -> bool:
        return bool(self.listeners)

    def open(self, sound: Any, note: Note | None, seconds: float, delay: int) -> Sequence[int]:
        try:
            return self._sounds.open(sound, note, seconds, delay)
        except Exception as error:
            function = getattr(sound, "function", sound)
            self.report(f"the sound {getattr(function, '__name__', function)}", error)
            return ()

    def send(self, event: NoteEvent) -> None:
        values, note, self._has_notes = self.player.engine.values, event.note, True
        self._midi.play(values["midi"], event.starts, note)
        for listener in self.listeners:
            listener(self, event)
        if not event.starts:
            self._untie(note.cell, event.sample)
        elif on_note := values["on_note"]:
            if note.duration is None:
                self._tied[note.cell] = on_note, note
            self._tell(on_note, note)

    # How it is done.

    def _make_callbacks(self) -> list[nodes.Node]:
        callbacks = super()._make_callbacks()
        second = partial(self._guarded, self._finish_late)
        self._sounds = PyoSounds(callbacks[0], second, self.player.streams, self.discard)
        return callbacks

    def _readers(self) -> list[Unit]:
        return [*super()._readers(), self._sounds.taps]

    def _has_own_work(self) -> bool:
        return bool(self.player.engine.values["_sounds"].needs_host or self._sounds.taps.units)

    def _begin(self) -> bool:
        self._sounds.free()
        return super()._begin()

    def _finish(self) -> None:
        self._sounds.retire()
        if not self._sounds.start():
            super()._finish()

    def _finish_late(self) -> None:
        self._sounds.admit()
        super()._finish()

    def _untie(self, cell: int, sample: int) -> None:
        if tied := self._tied.pop(cell, None):
            on_note, note = tied
            self._tell(on_note, note._replace(velocity=0.0, time=sample / self.player.sr))

    def _tell(self, on_note: Callable[[Note], object], note: Note) -> None:
        try:
            on_note(note)
        except Exception as error:
            self.report("on_note", error)

    def _end_notes(self) -> None:
        """Leave none hanging in other synths. Any thread may call it."""
        self._midi.silence()
        had_notes, self._has_notes = self._has_notes, False
        for listener in self.listeners if had_notes else ():
            listener(self, None)
        for cell in list(self._tied):
            self._untie(cell, self.player.renderer.block.now)

    def _forget_notes(self) -> None:
        renderer = self.player.renderer
        for engine in (*renderer.engines, *renderer.leaving):
            engine.halt()  # type: ignore[attr-defined]
        self._sounds.clear()

    def _stop(self) -> None:
        super()._stop()
        self._end_notes()

    def _close(self) -> None:
        self._sounds.close()
        super()._close()
