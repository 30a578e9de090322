"""`tempo.sync = "midi"`: bring MIDI clock to the grid.

pyo hears it on JACK only, since it has PortMidi filter it out. Elsewhere python-rtmidi listens.
"""

import time
from contextlib import suppress
from typing import Any

from pyoca.engine.midi_clock import Arrival, MidiClock
from pyoca.engine.steering import Offset
from pyoca.engine.tempo import grid, tempo
from pyoca.objects import housekeeping, jack_midi, transport

_NAME = "pyoca-clock"
_QUEUE = 65_536  # messages: twenty minutes of pulses, for a server that is stopped
_ON_JACK = 'boot the server with audio="jack" and midi="jack" first'
_QUIET = 0.5  # seconds after which another input may take over


class Input:
    """One of rtmidi's ports. Taking a message from its queue neither waits nor frees the GIL."""

    def __init__(self, port: Any) -> None:
        self.port = port
        port.ignore_types(sysex=True, timing=False, active_sense=False)
        self._seconds, self._offset = 0.0, Offset()

    def take(self, now: float) -> list[tuple[list[int], Arrival]]:
        """The system messages that came before `now`, timed by the driver's own stamps."""
        stamped = []
        while event := self.port.get_message():
            self._seconds += event[1]
            if event[0] and event[0][0] >= 0xF0:
                stamped.append((event[0], self._seconds))
        if not stamped:
            return []
        offset = self._offset.update(now, now - self._seconds)
        return [(message, Arrival(seconds + offset, seconds)) for message, seconds in stamped]


class MidiSync:
    def __init__(self, inputs: list[Input]) -> None:
        self._inputs, self._clock = inputs, MidiClock(grid)
        self._heard = 0  # messages from JACK in this block
        self._leader: object = None  # the one input that is followed
        self._led = 0.0

    @property
    def bpm(self) -> float | None:
        return self._clock.bpm

    def propose(self, bpm: float) -> None:
        """It holds for as long as no pulses come."""
        self._clock.bpm = bpm
        grid.request(lambda sample: grid.move(sample, bpm=bpm))

    def close(self) -> None:
        transport.unfollow(self)
        inputs, self._inputs = self._inputs, []
        housekeeping.later(inputs.clear)  # closing a port may wait, so not in a block

    def hear(self, server: Any, message: tuple[int, int, int]) -> None:
        if message[0] >= 0xF0 and jack_midi.is_used(server):
            now = grid.now()
            into = jack_midi.offset(server, self._heard, message[0]) / grid.sr
            arrival = Arrival(now / grid.sr + into, time.perf_counter() + into)
            self._pass_on(None, message, arrival, now, tempo.latency)
        self._heard += 1

    def begin_block(self, now: int, size: int) -> None:
        self._heard = 0
        for port in self._inputs:
            for message, arrival in port.take(now / grid.sr):
                # What is computed now is heard a block later, at the soonest.
                self._pass_on(port, message, arrival, now, tempo.latency + size / grid.sr)
        self._clock.check(now)

    def _pass_on(
        self, port: object, message: Any, arrival: Arrival, now: int, latency: float
    ) -> None:
        """One clock that comes in by two inputs must not count twice."""
        if message[0] == 0xFE:  # active sensing
            return
        if port is self._leader or not self._led or abs(arrival.audio - self._led) > _QUIET:
            self._leader, self._led = port, arrival.audio
            self._clock.hear(message, arrival, now, latency)


def follow(bpm: float) -> MidiSync:
    server = transport.find_server()
    source = MidiSync([] if server is not None and jack_midi.is_used(server) else _open_inputs())
    transport.follow(source)
    return source


def _open_inputs() -> list[Input]:
    """Every input of the first system that works, and one of our own for programs to send to."""
    try:
        import rtmidi
    except ImportError:
        raise ImportError(
            f"sync 'midi' needs python-rtmidi: pip install 'pyoca[midi]', or {_ON_JACK}"
        ) from None
    for api in sorted(rtmidi.get_compiled_api(), key=lambda api: api == rtmidi.API_UNIX_JACK):
        ports = []
        with suppress(rtmidi.RtMidiError):
            for index in [*range(rtmidi.MidiIn(api, f"{_NAME}-list").get_port_count()), None]:
                with suppress(rtmidi.RtMidiError, NotImplementedError):  # busy, or Windows
                    if index is None:
                        ports.append(rtmidi.MidiIn(api, _NAME, _QUEUE).open_virtual_port("input"))
                    else:
                        ports.append(
                            rtmidi.MidiIn(api, f"{_NAME}-{index}", _QUEUE).open_port(index)
                        )
        if ports:
            return [Input(port) for port in ports]
    raise OSError(f"sync 'midi' found no MIDI input: connect one, or {_ON_JACK}")
