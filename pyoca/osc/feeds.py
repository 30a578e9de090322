"""Tell watchers of each generation, from a thread that is not the audio thread."""

import heapq
import itertools
import logging
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

import numpy as np

from pyoca.engine.base import Engine, GenerationEvent
from pyoca.instruments.alloy.masking import Masker
from pyoca.jit import Floats
from pyoca.osc import limits
from pyoca.osc.clients import Client
from pyoca.osc.packets import ERROR, encode, encode_row
from pyoca.osc.transport import Transport

TOPICS = ("levels", "voices", "settings")
MASK_BINS = 1025

_log = logging.getLogger("pyoca")


class Feed:
    """One object's watchers. Each set is replaced and never changed, for other threads read it."""

    def __init__(self, name: str, engine: Engine, block: int, sender: "Sender") -> None:
        self.audience: dict[str, frozenset[Client]] = dict.fromkeys(TOPICS, frozenset())
        self._prefix, self._engine, self._block = f"/pyoca/{name}/", engine, block
        self._sr, self._sender = engine.sr, sender
        self._masker = Masker(MASK_BINS - 1, engine.sr) if engine.spec.kind == "alloy" else None
        self._last_due = 0.0
        self._warned = False

    @property
    def watchers(self) -> frozenset[Client]:
        return frozenset().union(*self.audience.values())

    def drop(self, clients: set[Client] | frozenset[Client]) -> None:
        self.audience = {topic: rest - clients for topic, rest in self.audience.items()}

    def announce(self, moment: GenerationEvent) -> None:
        """On the audio thread, at each generation."""
        if self.audience["levels"] or self.audience["voices"]:
            self._sender.post(self, moment, self._shape(), True)

    def glance(self) -> None:
        """On the audio thread, after a change that may be heard before the next generation."""
        self._sender.post(self, self._engine.event(), self._shape(), False)

    def _shape(self) -> Any:
        """What the voices need besides the moment, read while it still belongs to that moment."""
        values = self._engine.values
        if self._masker:
            return values["bands"], self._engine.controls["overlap"][0]
        return values.get("_table")

    def packets(
        self, moment: GenerationEvent, shape: Any, is_generation: bool, now: float
    ) -> Iterator[tuple[float, str, bytes]]:
        """(when, topic, packet). A block is worked out at once, so its events are spread again."""
        offset = moment.sample % self._block / self._sr
        due = self._last_due = max(self._last_due, now + offset)
        if is_generation and self.audience["levels"]:
            for packet in encode_row(self._prefix + "levels", moment.generation, moment.levels):
                yield due, "levels", packet
            for note in moment.notes:
                words = note.pitch, note.velocity, note.duration or 0.0
                swing = max(note.time - moment.sample / self._sr, 0)
                yield due + swing, "levels", encode(self._prefix + "note", *map(float, words))
        if self.audience["voices"]:
            for packet in self._sound(moment, shape):
                yield due, "voices", packet

    def _sound(self, moment: GenerationEvent, shape: Any) -> Iterator[bytes]:
        if self._masker and moment.levels.size:
            mask = np.empty(MASK_BINS, np.float32)
            self._masker.aim(moment.levels, shape[0], shape[1], mask)
            yield from encode_row(self._prefix + "mask", moment.generation, mask)
        elif moment.voices is not None:
            voices = moment.voices if shape is None else _sines(moment.voices, shape.harmonics)
            if voices[limits.VOICES :, 1].any() and not self._warned:
                self._warned = True
                cause = f"only the first {limits.VOICES} partials are sent"
                yield encode(ERROR, self._prefix + "voices", cause)
            row = voices[: limits.VOICES]
            yield from encode_row(self._prefix + "voices", moment.generation, row)


def _sines(voices: Floats, harmonics: Any) -> Floats:
    """Every voice's fundamental, then every second harmonic, so that a host needs only sines."""
    numbers = np.flatnonzero(harmonics)[: limits.VOICES // len(voices) + 1]
    factors = np.column_stack([numbers + 1, np.abs(harmonics[numbers])])
    return np.reshape(factors[:, np.newaxis] * voices, (-1, 2))


class Sender:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._moments: SimpleQueue[tuple[Feed, GenerationEvent, Any, bool, float] | None] = (
            SimpleQueue()
        )
        self._waiting: list[tuple[float, int, Feed, str, bytes]] = []
        self._order = itertools.count()
        self._thread = threading.Thread(target=self._run, name="pyoca-osc-send", daemon=True)
        self._thread.start()

    def post(self, feed: Feed, moment: GenerationEvent, shape: Any, is_generation: bool) -> None:
        if self._moments.qsize() < limits.QUEUED_GENERATIONS:
            self._moments.put((feed, moment, shape, is_generation, time.monotonic()))

    def send(self, feed: Feed, topic: str, packet: bytes) -> None:
        for destination in {client.destination for client in feed.audience[topic]}:
            self._transport.send(packet, destination)

    def close(self) -> None:
        self._moments.put(None)
        self._thread.join()

    def _run(self) -> None:
        while True:
            while self._waiting and self._waiting[0][0] <= time.monotonic():
                self.send(*heapq.heappop(self._waiting)[2:])
            wait = max(self._waiting[0][0] - time.monotonic(), 0) if self._waiting else None
            with suppress(Empty):
                if (job := self._moments.get(timeout=wait)) is None:
                    return
                self._plan(*job)
                del job  # or an idle thread would keep a freed object's engine

    def _plan(
        self, feed: Feed, moment: GenerationEvent, shape: Any, is_new: bool, now: float
    ) -> None:
        try:
            for due, topic, packet in feed.packets(moment, shape, is_new, now):
                if len(self._waiting) < limits.QUEUED_REPLIES:
                    heapq.heappush(self._waiting, (due, next(self._order), feed, topic, packet))
        except Exception:
            _log.exception("a generation could not be sent")
