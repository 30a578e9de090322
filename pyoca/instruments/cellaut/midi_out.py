"""Send a sequencer's notes through the server's MIDI output, from the worker thread."""

import time
from collections.abc import Iterable
from functools import partial
from typing import Any

import pyo

from pyoca.formats.midi import Key, Keyboard
from pyoca.instruments.cellaut.sequencer import Note
from pyoca.objects import housekeeping, nodes

_ELEVEN_DAYS = 10**9  # in milliseconds
_marker: list[nodes.Node] = []  # it is among the streams of a server that has a message waiting


def _stop_jack_repeating(server: Any) -> None:
    """pyo sends its last JACK MIDI messages again in every block, unless another is waiting."""
    if not pyo.withJack() or server.getMidiActive() or not housekeeping.has_own_thread:
        return
    if not _marker or not nodes.belongs(_marker[0], server):
        _marker[:] = [nodes.constant()]
        server.noteout(0, 0, 1, _ELEVEN_DAYS)


class MidiOut:
    def __init__(self, server: Any) -> None:
        self._server, self._keyboard = server, Keyboard()
        self._is_used = False

    def play(self, channel: int | None, starts: bool, note: Note) -> None:
        """Safe in the audio callback. A note ends on the channel that it began on."""
        self._is_used |= channel is not None
        if self._is_used:
            key = Key(0, note.cell, note.pitch, note.velocity if starts and channel else 0)
            housekeeping.later(partial(self._send, self._keyboard.press(key, (channel or 1) - 1)))

    def silence(self) -> None:
        if self._is_used:
            self._is_used = False
            housekeeping.later(partial(self._send, self._keyboard.release_all()))

    def finish(self) -> None:
        """End every note, and keep the process until the driver has taken the messages."""
        if self._is_used:
            self.silence()
            blocks = 3 * self._server.getBufferSize() / self._server.getSamplingRate()
            housekeeping.later(partial(time.sleep, 0.1 + blocks))

    def _send(self, messages: Iterable[Any]) -> None:
        for message in messages:
            if not self._server.getIsBooted():
                continue
            _stop_jack_repeating(self._server)
            if message.type == "pitchwheel":
                self._server.bendout(message.pitch + 8192, message.channel + 1, 0)
            else:
                self._server.noteout(message.note, message.velocity, message.channel + 1, 0)
