"""Send sequencers' notes through the server's MIDI output, from the worker thread."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial, wraps
from typing import Any

import pyo

from pyoca.formats.midi_keys import Keyboard
from pyoca.instruments.cellaut.notes import Note
from pyoca.objects import housekeeping, jack_midi

_ELEVEN_DAYS = 10**9  # in milliseconds
_JACK_BURST = 250  # messages in a block: pyo drops those that find its 512 places taken
_PATIENCE = 0.5  # seconds to wait for a block
_DRIVER_TIME = 0.02  # seconds in which PortMidi hands on what it was given
_AUDIBLE_CENTS = 1


def mention_tuning(cents: float) -> bool:
    """Warn if notes were out of tune, and tell whether they were."""
    if is_audible := cents > _AUDIBLE_CENTS:
        housekeeping.log.warning(
            f"MIDI has too few channels for so many microtones at once: some are {cents:.0f} "
            "cents out of tune. Lower polyphony to keep them exact."
        )
    return is_audible


class Port:
    """One server's MIDI output, which all its sequencers share. Never for the audio thread."""

    def __init__(self, server: Any) -> None:
        self.server, self.keyboard = server, Keyboard()
        self._lock = threading.RLock()
        self._is_muted = self._has_warned = self._has_marker = False
        self._block = self._sent = 0  # the sample of the last message, and how many it had

    @property
    def _is_jack(self) -> bool:
        return jack_midi.is_used(self.server)

    def press(self, player: object, cell: int, pitch: float, velocity: float, channel: int) -> None:
        with self._lock:
            is_open = not self._is_muted and self.server.getIsStarted()
            self._send(self.keyboard.press(player, cell, pitch, velocity * is_open, channel))
            self._has_warned = self._has_warned or mention_tuning(self.keyboard.worst_cents)

    def release_all(self, player: object) -> None:
        with self._lock:
            self._send(self.keyboard.release_all(player))

    @contextmanager
    def muted(self) -> Iterator[None]:
        """End every note, wait until the driver has taken the messages, and let none begin."""
        with self._lock:
            self._is_muted = True
            self._send(self.keyboard.release_all())
        try:
            if self._sent and self._is_jack:
                self._wait(blocks=3)  # one may have begun, one sends, and one clears the port
            elif self._sent:
                time.sleep(_DRIVER_TIME)
            self._sent = 0
            yield
        finally:
            self._is_muted = False

    def forget(self) -> None:
        """The server has been shut down."""
        self._has_marker = False

    def _send(self, messages: Iterable[Any]) -> None:
        server = self.server
        for message in messages:
            if not server.getIsBooted():
                continue
            self._make_room()
            channel = message.channel + 1
            if message.type == "pitchwheel":
                server.bendout(message.pitch + 8192, channel, 0)
            elif message.type == "control_change":
                server.ctlout(message.control, message.value, channel, 0)
            else:
                server.noteout(message.note, message.velocity, channel, 0)

    def _make_room(self) -> None:
        if self._is_jack and not self._has_marker:
            # pyo sends its last JACK messages again in every block, unless another is waiting.
            self._has_marker = True
            self.server.noteout(0, 0, 1, _ELEVEN_DAYS)
        if self._is_jack and self._sent >= _JACK_BURST:
            self._wait(blocks=2)
        if (block := self.server.getCurrentTimeInSamples()) != self._block:
            self._block, self._sent = block, 0
        self._sent += 1

    def _wait(self, blocks: int) -> None:
        """Until so many blocks have ended since the last message."""
        server, deadline = self.server, time.monotonic() + _PATIENCE
        if threading.get_ident() == housekeeping.audio_thread:
            return
        until = self._block + blocks * server.getBufferSize()
        while server.getIsStarted() and server.getCurrentTimeInSamples() < until:
            if time.monotonic() > deadline:
                return
            time.sleep(0.001)


_latest: list[Port] = []  # pyo has one server at a time


def _port(server: Any) -> Port:
    if not _latest or _latest[0].server is not server:
        _latest[:] = [Port(server)]
    return _latest[0]


class MidiOut:
    """One sequencer's share of the port. All but `finish` is safe in the audio callback."""

    def __init__(self, server: Any) -> None:
        self._port = _port(server)
        self._player = object()
        self._channel: int | None = None
        self._is_used = False

    def claim(self, channel: int | None) -> None:
        """Keep other sequencers' microtones off this channel."""
        if channel != self._channel:
            self._channel = channel
            housekeeping.later(partial(self._own, channel))

    def play(self, channel: int | None, starts: bool, note: Note) -> None:
        """A note ends on the channel that it began on."""
        self.claim(channel)
        self._is_used |= channel is not None
        if self._is_used:
            velocity = note.velocity if starts and channel else 0.0
            key = note.cell, note.pitch, velocity, (channel or 1) - 1
            housekeeping.later(partial(self._port.press, self._player, *key))

    def silence(self) -> None:
        if self._is_used:
            self._is_used = False
            housekeeping.later(partial(self._port.release_all, self._player))

    def finish(self) -> None:
        """The process is about to exit."""
        housekeeping.later(self._drain)

    def _own(self, channel: int | None) -> None:
        owned = dict(self._port.keyboard.owned)
        owned.pop(self._player, None)
        self._port.keyboard.owned = {**owned, self._player: [channel - 1]} if channel else owned

    def _drain(self) -> None:
        with self._port.muted():
            pass


def _ending_notes(method: Callable[..., Any]) -> Callable[..., Any]:
    """pyo tells nobody before it stops, and afterwards no message can leave."""

    @wraps(method)
    def wrapper(server: Any, *arguments: Any, **named: Any) -> Any:
        port = next((port for port in _latest if port.server is server._server), None)
        if port is None:
            return method(server, *arguments, **named)
        with port.muted():
            result = method(server, *arguments, **named)
        if not server.getIsBooted():
            port.forget()
        return result

    return wrapper


pyo.Server.stop = _ending_notes(pyo.Server.stop)
pyo.Server.shutdown = _ending_notes(pyo.Server.shutdown)
