"""Answer each of Pd's ticks with one block of a pyo server."""

import ctypes
import io
import os
import sys
from typing import Any

import numpy as np
import pyo

from pyoca.engine.tempo import grid
from pyoca.objects import housekeeping, transport
from pyoca.osc.messages import as_typed
from pyoca.pd import arguments, wire
from pyoca.pd.box import Box, Surroundings, Words
from pyoca.pd.ensemble import Ensemble
from pyoca.pd.inbox import Inbox, thinned
from pyoca.pd.outgoing import Console, Outgoing
from pyoca.pd.saving import StateSaver
from pyoca.pd.signs import Briefing

_FADE_IN_SECONDS = 0.02  # pyo fades its output in
_LISTENING_TICKS = 2 * arguments.MOST_LATENCY // wire.BLOCK  # for the other boxes to answer
_ALIVE = wire.message("alive")
_BEGINS_TICK = wire.END[0]


class Ticks:
    def __init__(self, briefing: Briefing, source: int, sink: int) -> None:
        """Make all that the first messages ask for, while the supervisor still answers Pd."""
        first = {words[0]: words[1:] for words in briefing.messages}
        rate, number = map(float, first["host"])
        self._source, self._sink, self._offline = source, sink, briefing.offline
        self._server = _boot(rate)
        self._count, self._last_seen, self._is_busy = 0, -1, False
        self._grid_seen = -1
        try:
            given = arguments.parse(_typed(first["arguments"]))
            self._lead = given.latency // wire.BLOCK
            self._outgoing = Outgoing(max(self._lead, briefing.lead // 2))
            self._ensemble = Ensemble(lambda place: self._outgoing.post("place", row=place))
            seed = int(number) if briefing.offline else None
            surroundings = Surroundings(self._server, str(first["folder"][0]), seed, self._outgoing)
            self._box = Box(given, surroundings)
        except (ValueError, TypeError, OSError, ImportError) as error:
            raise arguments.Refusal(f"[{_text(first['arguments'])}] {error}") from None
        self._saver = StateSaver(self._box, self._outgoing, first["state"], briefing.offline)
        self._inbox = Inbox(self._box, briefing.offline)
        waiting = self._sort([words for words in briefing.messages if words[0] != "place"])
        for words in thinned(waiting, self._box.is_fader):
            self._box.handle(words)

    def is_stuck(self) -> bool:
        """For another thread: whether it is still at the same tick as when it was last asked."""
        last, self._last_seen = self._last_seen, self._count
        return self._is_busy and last == self._count

    def run(self, briefing: Briefing) -> None:
        """Return when Pd closes the pipes."""
        sys.stdout = sys.stderr = Console(self._outgoing)
        self._outgoing.print("\n".join(briefing.console))
        reader = wire.Reader()
        reader.feed(briefing.unread)
        self._begin(reader, briefing)
        self._play(reader)

    def close(self) -> None:
        sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
        self._box.close()

    def _begin(self, reader: wire.Reader, briefing: Briefing) -> None:
        """Stay silent until the lead is the latency, and the other boxes have told their places."""
        self._inbox.run(self._sort(briefing.messages))
        lead = briefing.lead
        if not self._offline:
            self._ensemble.ask()
            for _ in range(briefing.lead + _LISTENING_TICKS):
                self._inbox.run(self._sort(self._next_tick(reader)[0]))
                self._count += 1
                if lead > self._lead and self._count > 1:
                    lead -= 1
                else:
                    self._write(wire.SILENCE + _ALIVE + self._outgoing.take() + wire.END)
        self._write((wire.SILENCE + wire.END) * (self._lead - lead))
        self._ensemble.begin(self._count + self._lead)
        self._outgoing.post("reply", "latency", self._lead * wire.BLOCK)
        self._outgoing.post("reply", "ready", 1)
        self._samples_in, self._inlets = _atoms(wire.INPUTS, start=1)
        self._samples_out, self._outlets = _atoms(wire.OUTPUTS, start=0)
        self._inputs = _buffer(self._server.getInputAddr(), wire.INPUTS)
        self._outputs = _buffer(self._server.getOutputAddr(), wire.OUTPUTS)

    def _play(self, reader: wire.Reader) -> None:
        """A tick with no messages is read straight into place, since each box has 750 a second."""
        tick, read = self._samples_in, io.FileIO(self._source, closefd=False).readinto
        while True:
            while not reader.is_empty:
                messages, tick[:] = self._next_tick(reader)
                self._answer(messages)
            while (size := read(tick)) == wire.TICK_BYTES and tick[0] == _BEGINS_TICK:
                self._answer(None)
            if not size:
                return
            reader.feed(tick[:size])

    def _next_tick(self, reader: wire.Reader) -> tuple[list[wire.Message], bytes]:
        while not (tick := reader.tick()):
            if not (data := os.read(self._source, 2**14)):
                raise EOFError
            reader.feed(data)
        return tick

    def _answer(self, messages: list[wire.Message] | None) -> None:
        self._is_busy, count = True, self._count
        if messages and (commands := self._sort(messages)):
            self._inbox.run(commands)
        if messages or count % wire.HEARTBEAT_TICKS == 0 or grid.version != self._grid_seen:
            self._ensemble.follow(count + self._lead)
            self._grid_seen = grid.version
        self._inputs[...] = self._inlets
        self._server.process()
        self._outlets[...] = self._outputs
        self._box.after_block()
        news = self._tidy() if count % wire.HEARTBEAT_TICKS == 0 else b""
        self._is_busy, self._count = False, count + 1
        self._write(self._samples_out + (news + self._outgoing.take() + wire.END))

    def _tidy(self) -> bytes:
        housekeeping.sweep()  # only this thread knows that it is between blocks
        if self._inbox.is_idle:
            self._box.tidy()
            self._saver.update()
        return _ALIVE

    def _sort(self, messages: list[wire.Message]) -> list[Words]:
        """The user's messages. Those that the box remembers come as `do | MESSAGE | MESSAGE`."""
        commands: list[Words] = []
        for selector, *words in messages:
            if selector == "place":
                self._ensemble.hear(self._count, words)
            elif selector == "ask":
                commands.append(_typed(words))
            elif selector == "do":
                self._saver.count(len(words))
                for word in _typed(words):
                    commands.append([]) if word == "|" else commands[-1].append(word)
        return [words for words in commands if words]

    def _write(self, data: bytes | bytearray) -> None:
        while data:
            data = data[os.write(self._sink, data) :]


def _typed(words: wire.Message) -> Words:
    return [word if isinstance(word, str) else as_typed(word) for word in words]


def _text(words: wire.Message) -> str:
    return " ".join(map(str, ["pyoca~", *_typed(words)]))[:100]


def _boot(rate: float) -> Any:
    server = pyo.Server(rate, wire.OUTPUTS, wire.BLOCK, 1, "manual", ichnls=wire.INPUTS)
    server.deactivateMidi()
    server.boot().start()
    for _ in range(round(_FADE_IN_SECONDS * rate / wire.BLOCK)):
        server.process()
    grid.move(transport.now(transport.find_server()), position=0.0)
    return server


def _atoms(channels: int, start: int) -> tuple[bytearray, Any]:
    """A block as it is on the pipe, and a view of its floats as (samples, channels)."""
    data = bytearray(wire.END * start + wire.atoms(0) * channels * wire.BLOCK + wire.END)
    strides = wire.FLOAT_BYTES, wire.FLOAT_BYTES * wire.BLOCK
    return data, np.ndarray((wire.BLOCK, channels), np.float32, data, start + 1, strides)


def _buffer(address: str, channels: int) -> Any:
    floats = (ctypes.c_float * (wire.BLOCK * channels)).from_address(int(address, 16))
    return np.ctypeslib.as_array(floats).reshape(wire.BLOCK, channels)
