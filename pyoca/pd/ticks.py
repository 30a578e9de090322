"""Answer each of Pd's ticks with one block of a pyo server."""

import ctypes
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


class Ticks:
    def __init__(self, briefing: Briefing, source: int, sink: int) -> None:
        """Make all that the first messages ask for, while the supervisor still answers Pd."""
        first = {words[0]: words[1:] for words in briefing.messages}
        rate, number = map(float, first["host"])
        self._source, self._sink, self._offline = source, sink, briefing.offline
        self._server = _boot(rate)
        self._count, self._last_seen, self._is_busy = 0, -1, False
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
        reader, source = wire.Reader(), self._source
        reader.feed(briefing.unread)
        self._begin(reader, briefing)
        while True:
            while tick := reader.tick():
                self._write(self._answer(*tick))
            reader.feed(_read(source))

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
                while not (tick := reader.tick()):
                    reader.feed(_read(self._source))
                self._inbox.run(self._sort(tick[0]))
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

    def _answer(self, messages: list[wire.Message], samples: bytes) -> bytes:
        self._is_busy = True
        if messages and (commands := self._sort(messages)):
            self._inbox.run(commands)
        self._ensemble.follow(self._count + self._lead)
        self._samples_in[:] = samples
        self._inputs[...] = self._inlets
        self._server.process()
        self._outlets[...] = self._outputs
        self._box.after_block()
        news = b""
        if self._count % wire.HEARTBEAT_TICKS == 0:
            news = _ALIVE
            housekeeping.sweep()  # only this thread knows that it is between blocks
            if self._inbox.is_idle:
                self._box.tidy()
                self._saver.update()
        self._count += 1
        self._is_busy = False
        return b"".join((self._samples_out, news, self._outgoing.take(), wire.END))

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

    def _write(self, data: bytes) -> None:
        while data:
            data = data[os.write(self._sink, data) :]


def _read(source: int) -> bytes:
    if data := os.read(source, 2**14):
        return data
    raise EOFError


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
    grid.move(transport.now(server), position=0.0)
    return server


def _atoms(channels: int, start: int) -> tuple[bytearray, Any]:
    """A block as it is on the pipe, and a view of its floats as (samples, channels)."""
    data = bytearray(wire.END * start + wire.atoms(0) * channels * wire.BLOCK + wire.END)
    strides = wire.FLOAT_BYTES, wire.FLOAT_BYTES * wire.BLOCK
    return data, np.ndarray((wire.BLOCK, channels), np.float32, data, start + 1, strides)


def _buffer(address: str, channels: int) -> Any:
    floats = (ctypes.c_float * (wire.BLOCK * channels)).from_address(int(address, 16))
    return np.ctypeslib.as_array(floats).reshape(wire.BLOCK, channels)
