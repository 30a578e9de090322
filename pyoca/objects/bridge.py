"""The one place where an engine meets pyo.

In the server's order: inlets copy the audio-rate inputs to tables, a callback renders into other
tables, and scanners play those. This adds no latency.
"""

import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from pyoca import arrays, checks
from pyoca.engine.base import Engine, Values
from pyoca.engine.changes import AUTOMATON, Change
from pyoca.engine.values import Signal
from pyoca.objects import aux_streams, batch, housekeeping, nodes

FADE = "_fade"
_PATIENCE = 0.25  # seconds that a caller waits for the audio thread
_MOST_WAITING = 256

_Result = TypeVar("_Result")


class Bridge:
    """It never refers to its PyoObject, which can therefore die while the streams play on."""

    def __init__(self, engine: Engine, server: Any) -> None:
        self.engine, self.server = engine, server
        self.player = engine
        self.size: int = server.getBufferSize()
        self.helpers: list[nodes.Node] = []  # they play and stop with the outputs
        self.is_orphan = False
        self._lock = threading.Lock()  # held by whoever touches the engine, and never waited for
        self._thread: int | None = None  # the one that last rendered
        self._discarded: deque[object] = deque()
        self._reported: set[str] = set()
        self._painters: dict[str, aux_streams.Painter] = {}
        self._inlets = {
            name: self._open_inlets(name)
            for name, parameter in engine.spec.parameters.items()
            if parameter.audio_rate
        }
        self._inputs = {n: arrays.zeros((len(i), self.size)) for n, i in self._inlets.items()}
        self._out = arrays.zeros((engine.streams, self.size))
        self._tables = [nodes.Table.take(self.size) for _ in range(engine.streams)]
        self._writes = [(self._out[i], table.samples) for i, table in enumerate(self._tables)]
        self._plan_reads()
        self._callbacks = self._make_callbacks()
        self.outputs = [nodes.scanner(table) for table in self._tables]
        self._scale(engine.values)
        # A lane that is built after play(dur) has no duration. This has, and silences it.
        self._running = nodes.constant(1.0)
        self.helpers += [*self._callbacks, self._running]
        engine.on_values, engine.discard, engine.report = self._follow, self.discard, self.report
        housekeeping.keep(self)

    def start(self) -> None:
        for callback in self._callbacks:
            callback.play()

    # For callers, on any thread.

    @property
    def is_playing(self) -> bool:
        return bool(self._callbacks and self._callbacks[0]._getStream().isPlaying())

    @property
    def is_live(self) -> bool:
        """Whether another thread is going to render, and so must be the one to apply changes."""
        elsewhere = self._thread not in (None, threading.get_ident())
        return elsewhere and self.is_playing and bool(self.server.getIsStarted())

    def post(self, change: Change) -> None:
        change.gate = batch.gate()
        posted = self.engine.mailbox.posted
        posted.append(change)
        if not self.is_live:
            self._receive()
        elif len(posted) > _MOST_WAITING and change.gate is None:
            self.settle()
        housekeeping.sweep()

    def settle(self) -> None:
        """Wait until the changes made so far have been applied."""
        posted = self.engine.mailbox.posted
        deadline = time.monotonic() + _PATIENCE
        last = next(reversed(posted.copy()), None)
        while last in posted.copy() and self.is_live and time.monotonic() < deadline:
            time.sleep(0.0005)
        if last in posted.copy():
            self._receive()

    def ask(self, question: Callable[[], _Result]) -> _Result:
        """The answer from between two blocks, after the changes made so far."""
        answers: list[_Result] = []
        self.post(Change(action=lambda: answers.append(question())))
        self.settle()
        return answers[0] if answers else question()

    def lane(self, name: str) -> list[nodes.Node]:
        lane = self.engine.aux_streams[
            checks.choice("the stream's name", name, self.engine.aux_streams)
        ]
        width = self.engine.width if lane.per_cell else 1
        if width > aux_streams.MOST_STREAMS:
            raise ValueError(
                f"[{name!r}] takes at most {aux_streams.MOST_STREAMS} cells, not {width}"
            )
        painter = self._painters.get(name) or aux_streams.Painter(lane, self.size)
        self.helpers += painter.widen(width, self._running)
        self.engine.wanted = self._painters = {**self._painters, name: painter}
        return painter.nodes[:width]

    def abandon(self) -> None:
        """The PyoObject is gone."""
        self.is_orphan = True
        housekeeping.untidy.add(self)
        housekeeping.sweep()

    def discard(self, thing: object) -> None:
        """Hold on to something until it can be freed between blocks."""
        self._discarded.append(thing)
        housekeeping.untidy.add(self)

    def report(self, where: str, error: Exception) -> None:
        if where not in self._reported:
            self._reported.add(where)
            message = f"{self.engine.spec.name}: {where} failed: {error!r}. It is reported once."
            housekeeping.later(partial(housekeeping.log.error, message, exc_info=error))

    # For the keeper.

    def tidy(self) -> bool:
        # The lock is never given back, so a block that has just begun cannot render what is gone.
        if self.is_orphan and not self._is_held() and self._lock.acquire(blocking=False):
            self._close()
            return True
        self._discarded.clear()
        if self.is_orphan:
            housekeeping.untidy.add(self)
        return False

    def watch(self) -> None:
        pass

    def shut_down(self) -> None:
        self._stop()

    # The rest runs on the audio thread, or while there is none.

    def _make_callbacks(self) -> list[nodes.Node]:
        return [nodes.caller(partial(self._guarded, self._render_and_write))]

    def _guarded(self, work: Callable[[], None]) -> None:
        self._thread = threading.get_ident()
        if self._thread != housekeeping.audio_thread:
            housekeeping.note_audio_thread(self._thread)
        if self.is_orphan and not self._is_held():
            self._stop()
            return
        if not self._lock.acquire(blocking=False):
            self._silence()
            return
        housekeeping.rendering.add(self)
        try:
            work()
        except Exception as error:
            self._silence()
            self.report("a block", error)
        finally:
            housekeeping.rendering.discard(self)
            self._lock.release()

    def _render_and_write(self) -> None:
        self._render()
        self._write()

    def _render(self) -> None:
        engine = self.engine
        for samples, block in self._reads:
            nodes.read(samples, block)
        painters, start = self._painters, engine.now
        for name, painter in painters.items():
            painter.begin(engine.current, name)
        try:
            engine.render(self._out, self._inputs)
        finally:
            engine.now = start + self.size
            for sample, name, values, cell in engine.events:
                self._painters[name].draw(sample - start, values, cell)
            engine.events.clear()

    def _write(self) -> None:
        for block, samples in self._writes:
            nodes.write(block, samples)

    def _silence(self) -> None:
        for table in self._tables:
            table.clear()

    def _receive(self) -> None:
        if self._lock.acquire(blocking=False):
            try:
                self.engine.receive()
                del self.engine.events[:-_MOST_WAITING]
            finally:
                self._lock.release()

    def _open_inlets(self, name: str) -> list[nodes.Inlet]:
        parameter, value = self.engine.spec.parameters[name], self.engine.values[name]
        count = 1 if parameter.mixed else self.engine.streams
        inlets = [
            nodes.Inlet(self.size, _channel(value, i), fading=parameter.form == "audio")
            for i in range(count)
        ]
        self.helpers += [node for inlet in inlets for node in inlet.nodes]
        return inlets

    def _plan_reads(self) -> None:
        self._reads = []
        for name, inlets in self._inlets.items():
            for inlet, block in zip(inlets, self._inputs[name], strict=True):
                if inlet.is_connected:
                    self._reads.append((inlet.table.samples, block))
                else:
                    arrays.fill(block, 0.0)

    def _follow(self, values: Values) -> None:
        rewired = values.keys() & self._inlets.keys()
        for name in rewired:
            for index, inlet in enumerate(self._inlets[name]):
                self.discard(inlet.connect(_channel(values[name], index), values.get(FADE, 0.05)))
        if rewired:
            self._plan_reads()
        self._scale(values)
        if values.keys() & {AUTOMATON, "sounds", "combine", "on_note"}:
            self._reported.clear()

    def _scale(self, values: Values) -> None:
        for name, setter in (("mul", "setMul"), ("add", "setAdd")):
            if (value := values.get(name)) is None:
                continue
            items = value.nodes if isinstance(value, Signal) else value
            items = items if isinstance(items, list) else [items]
            for index in range(len(self.outputs)):
                getattr(self.outputs[index], setter)(items[index % len(items)])

    def _is_held(self) -> bool:
        """Whether anything but this bridge holds one of its streams."""
        return _most_references(self.outputs) > _IN_A_LIST or any(
            _most_references(painter.nodes) > _IN_A_LIST + 1 for painter in self._painters.values()
        )

    def _stop(self) -> None:
        for node in self.helpers + self.outputs:
            node.stop()

    def _close(self) -> None:
        """Undo every cycle, so that plain reference counting frees the nodes."""
        self._stop()
        for inlets in self._inlets.values():
            for inlet in inlets:
                inlet.close()
        for painter in self._painters.values():
            painter.close()
        for table in self._tables:
            table.give_back()
        self.helpers, self.outputs, self._callbacks, self._tables = [], [], [], []
        self._inlets, self._painters, self._running = {}, {}, None
        self._discarded.clear()
        vars(self.engine).clear()


def _channel(value: Any, index: int) -> nodes.Node | None:
    return value.nodes[index % len(value.nodes)] if isinstance(value, Signal) else None


def _most_references(things: list[Any]) -> int:
    return max(map(sys.getrefcount, things), default=0)


_IN_A_LIST = _most_references([object()])
