"""Tell watchers of each generation, but not from the audio thread."""

import heapq
import itertools
import logging
from collections.abc import Callable, Iterator
from queue import Empty, SimpleQueue
from typing import Any

from pyoca.engine.events import GenerationEvent
from pyoca.engine.gain import GUARDED
from pyoca.engine.remote import VOICES
from pyoca.osc import limits
from pyoca.osc.clients import Client
from pyoca.osc.messages import ERROR, Reply, Send

TOPICS = ("levels", "voices", "settings")

_log = logging.getLogger("pyoca")


class Feed:
    """One object's watchers. Each set is replaced and never changed, for other threads read it."""

    def __init__(self, name: str, player: Any, block: int, outbox: "Outbox") -> None:
        self.audience: dict[str, frozenset[Client]] = dict.fromkeys(TOPICS, frozenset())
        self._prefix, self._player, self._block = f"/pyoca/{name}/", player, block
        self._sr, self._row, self._outbox = player.sr, player.spec.remote.sound, outbox
        self._last_due = 0.0
        self._warned = False

    @property
    def watchers(self) -> frozenset[Client]:
        return frozenset().union(*self.audience.values())

    @property
    def has_voices(self) -> bool:
        return bool(self._row and self._row.name == VOICES.name)

    def drop(self, clients: set[Client] | frozenset[Client]) -> None:
        self.audience = {topic: rest - clients for topic, rest in self.audience.items()}

    def announce(self, event: GenerationEvent) -> None:
        """On the audio thread, at each generation."""
        if self.audience["levels"] or self.audience["voices"]:
            self._outbox.post(self, event, True)

    def glance(self) -> None:
        """On the audio thread, after a change that may be heard before the next generation."""
        self._outbox.post(self, self._player.event(), False)

    def replies(
        self, event: GenerationEvent, is_generation: bool, now: float
    ) -> Iterator[tuple[float, str, Reply]]:
        """(when, topic, reply). A block is worked out at once, so its events are spread again."""
        offset = event.sample % self._block / self._sr
        due = self._last_due = max(self._last_due, now + offset)
        if is_generation and self.audience["levels"]:
            yield due, "levels", Reply(self._prefix + "levels", [event.generation], event.levels)
            if event.step is not None:
                yield due, "levels", Reply(self._prefix + "playhead", [int(event.step)])
            for note in event.notes:
                words = [float(word) for word in (note.pitch, note.velocity, note.duration or 0)]
                swing = max(note.time - event.sample / self._sr, 0)
                yield due + swing, "levels", Reply(self._prefix + "note", words)
        if self.audience["voices"] and self._row:
            for reply in self._sound(event):
                yield due, "voices", reply

    def _sound(self, event: GenerationEvent) -> Iterator[Reply]:
        controls = {name: streams[0] for name, streams in event.controls.items()}
        row = self._row.make(event, {**event.values, **controls}, self._sr)
        if row is None:
            return
        address = self._prefix + self._row.name
        if self.has_voices:
            if row[limits.VOICES :, 1].any() and not self._warned:
                self._warned = True
                yield Reply(ERROR, [address, f"only the first {limits.VOICES} partials are sent"])
            row = row[: limits.VOICES]
            row = row * [1, self._gain(event, float(row[:, 1] @ row[:, 1]) / 2)]
        yield Reply(address, [event.generation], row)

    def _gain(self, event: GenerationEvent, power: float) -> float:
        """What `loudness` or `guard` would do to a sound that stayed at this power."""
        values = event.values
        if not power:
            return 1.0
        if values["loudness"] is not None:
            return float(10 ** (event.controls["loudness"][0] / 20) / power**0.5)
        preset = self._player.spec.presets.get(values["guard"]) if values[GUARDED] else None
        return min(float(10 ** (preset.loudest / 20) / power**0.5), 1.0) if preset else 1.0


_Posted = tuple[Feed, GenerationEvent, bool, float]


class Outbox:
    """Holds each generation's replies until `clock`, in seconds, says that they are due."""

    def __init__(self, send: Send, clock: Callable[[], float]) -> None:
        self.send, self._clock = send, clock
        self._posted: SimpleQueue[_Posted | None] = SimpleQueue()
        self._waiting: list[tuple[float, int, Feed, str, Reply]] = []
        self._order = itertools.count()

    def post(self, feed: Feed, event: GenerationEvent, is_generation: bool) -> None:
        if self._posted.qsize() < limits.QUEUED_GENERATIONS:
            self._posted.put((feed, event, is_generation, self._clock()))

    def tell(self, feed: Feed, topic: str, reply: Reply) -> None:
        for destination in {client.destination for client in feed.audience[topic]}:
            self.send(reply, destination)

    def send_due(self) -> float | None:
        """Return the seconds until the next reply is due, if one waits."""
        for _ in range(self._posted.qsize()):
            self.wait(0)
        while self._waiting and self._waiting[0][0] <= self._clock():
            self.tell(*heapq.heappop(self._waiting)[2:])
        return max(self._waiting[0][0] - self._clock(), 0) if self._waiting else None

    def wait(self, seconds: float | None) -> None:
        """Wait for a generation, or for `wake`."""
        try:
            posted = self._posted.get(timeout=seconds)
        except Empty:
            return
        if posted:
            self._plan(*posted)

    def wake(self) -> None:
        self._posted.put(None)

    def _plan(self, feed: Feed, event: GenerationEvent, is_generation: bool, now: float) -> None:
        try:
            for due, topic, reply in feed.replies(event, is_generation, now):
                if len(self._waiting) < limits.QUEUED_REPLIES:
                    heapq.heappush(self._waiting, (due, next(self._order), feed, topic, reply))
        except Exception:
            _log.exception("a generation could not be sent")
