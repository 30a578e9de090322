"""The one place where a player meets pyo.

In the server's order: inlets copy the audio-rate inputs to tables, a callback renders into other
tables, and scanners play those. This adds no latency.
"""

import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from pyoca import arrays, checks
from pyoca.dsp.units import Unit, run_at
from pyoca.engine.changes import AUTOMATON, Change
from pyoca.engine.output import SHORTEST_FADE
from pyoca.engine.player import Player
from pyoca.objects import batch, housekeeping, nodes
from pyoca.objects.aux_streams import Painter
from pyoca.objects.inputs import Inputs
from pyoca.objects.outlet import Outlet
from pyoca.objects.transfer import Writer

if TYPE_CHECKING:
    from pyoca.objects.replacement import Replacement

_PATIENCE = 0.25  # seconds that a caller waits for the audio thread
_MOST_WAITING = 256
_LATE_IN_A_ROW = 8
_NO_PAINTERS: dict[str, Painter] = {}
_NOTHING = arrays.zeros(0)

_Result = TypeVar("_Result")


def _each_block(address: int, size: int, attend: Callable[[], None]) -> None:
    """It needs no lock: the call keeps the GIL, and does nothing once the player is woken."""
    if run_at(address, 0, size):
        attend()


housekeeping.callback_code.add(_each_block.__code__)


class Bridge:
    """It never refers to its PyoObject, which can therefore die while the streams play on.

    Attributes:
        outlet: None once it has been replaced.
        replacement: While it is taking another's place.
        stays_on: Whether its streams must outlast a hush, for the object that is taking them over.
        paints: Whether the outlet's extra streams follow this player.
    """

    def __init__(self, player: Player, server: Any, outlet: Outlet | None = None) -> None:
        self.player, self.server, self.size = player, server, player.context.block
        self.is_orphan, self.stays_on, self.paints = False, False, outlet is None
        self.replacement: Replacement | None = None
        self._lock = threading.Lock()  # held by whoever touches the player, and never waited for
        self._thread: int | None = None  # the one that last rendered
        self._discarded: deque[object] = deque()
        self._reported: set[str] = set()
        self._painters = _NO_PAINTERS
        self._is_hushed, self._moves, self._late = False, False, 0
        self._is_passive = False  # whether it has nothing of its own to do at a generation
        self._inputs = Inputs(player)
        self._callbacks = self._make_callbacks()
        self.outlet: Outlet | None = outlet or Outlet(self.size)
        self.outlet.widen(player.streams)
        self.writer = Writer(player.context.out, self.outlet.tables)
        if not outlet:
            self.outlet.scale(player.settings)
        self._link()
        context, player.renderer.on_change = player.context, self._follow
        context.discard, context.report, context.warn = self.discard, self.report, self.warn
        housekeeping.keep(self)

    def start(self) -> None:
        for callback in self._callbacks:
            callback.play()

    # For callers, on any thread.

    @property
    def own_nodes(self) -> list[nodes.Node]:
        """Those that make its sound, and that of the object it is replacing."""
        replaced = replacement.old.own_nodes if (replacement := self.replacement) else []
        return [*replaced, *self._inputs.parts, *self._callbacks]

    @property
    def helpers(self) -> list[nodes.Node]:
        """The nodes that play and stop with the outputs."""
        if not (outlet := self.outlet):
            return []
        return [*self.own_nodes, *outlet.extras]

    @property
    def spare(self) -> list[nodes.Node]:
        """The outputs that it has inherited beyond its own. They repeat its sound."""
        return self.outlet.scanners[self.player.streams :] if self.outlet else []

    @property
    def is_playing(self) -> bool:
        return bool(self._callbacks and self._callbacks[0]._getStream().isPlaying())

    @property
    def is_live(self) -> bool:
        """Whether another thread is going to render, and so must be the one to apply changes."""
        elsewhere = self._thread not in (None, threading.get_ident())
        return elsewhere and self.is_playing and bool(self.server.getIsStarted())

    def post(self, change: Change) -> None:
        self.player.post(change, batch.gate())
        self.deliver()

    def deliver(self) -> None:
        """See to it that what has been posted to the player is applied."""
        if not self.is_live:
            self._receive()
        elif len(self.player.renderer.mailbox.posted) > _MOST_WAITING and batch.gate() is None:
            self.settle()
        housekeeping.sweep()

    def wake(self) -> None:
        """Have Python look at the next block, even if it is in the middle of this one."""
        self.player.post(Change())

    def settle(self) -> None:
        """Wait until the changes made so far have been applied."""
        posted = self.player.renderer.mailbox.posted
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

    def extra(self, name: str) -> list[nodes.Node]:
        streams = self.player.engine_class.aux_streams
        name = checks.choice("the stream's name", name, streams)
        if not self.outlet:
            raise ValueError(f"this object has been replaced: ask the new one for [{name!r}]")
        found = self.outlet.extra(name, streams[name], self.player.width)
        self.wake()
        return found

    def hush(self, seconds: float) -> None:
        if replacement := self.replacement:
            replacement.is_hushed, replacement.old.stays_on = True, False
        if seconds and self.is_playing and self.server.getIsStarted():
            self.post(Change(action=partial(self._begin_hush, round(seconds * self.player.sr))))
        else:
            self._stop()

    def resume(self) -> None:
        """It has been told to play: time has passed on the grid, and a hush is called off."""
        if replacement := self.replacement:
            replacement.is_hushed = False
        self.post(Change(action=self._resume))

    def abandon(self) -> None:
        """The PyoObject is gone."""
        self.is_orphan = True
        self.wake()
        housekeeping.untidy.add(self)
        housekeeping.sweep()

    def retire(self) -> None:
        """Another has taken its place."""
        if replacement := self.replacement:
            replacement.end()
        self.outlet, self.paints = None, False
        self._stop()

    def discard(self, thing: object) -> None:
        """Hold on to something until it can be freed between blocks."""
        self._discarded.append(thing)
        housekeeping.untidy.add(self)

    def report(self, where: str, error: Exception) -> None:
        if self._is_news(where):
            message = f"{self.player.spec.name}: {where} failed: {error!r}. It is reported once."
            housekeeping.later(partial(housekeeping.log.error, message, exc_info=error))

    def warn(self, advice: str) -> None:
        if self._is_news(advice):
            message = f"{self.player.spec.name}: {advice}"
            housekeeping.later(partial(housekeeping.log.warning, message))

    # For housekeeping.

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
        address, attend = self.player.renderer.block.address, partial(self._guarded, self._attend)
        return [nodes.caller(partial(_each_block, address, self.size, attend))]

    def _guarded(self, work: Callable[[], None]) -> None:
        self._thread = threading.get_ident()
        if self._thread != housekeeping.audio_thread:
            housekeeping.note_audio_thread(self._thread)
        if not self._lock.acquire(False):
            if not self.is_orphan:  # or its tables may already be another's
                self._silence()
            return
        housekeeping.rendering.add(self)
        try:
            if self.is_orphan and not self._is_held():
                self._stop()
            else:
                work()
        except Exception as error:
            self._silence()
            self.player.renderer.skip()
            self.report("a block", error)
        finally:
            housekeeping.rendering.discard(self)
            self._lock.release()

    def _attend(self) -> None:
        began, renderer = time.perf_counter(), self.player.renderer
        if renderer.is_routine and self._is_passive and not renderer.block.is_busy:
            renderer.play_routine()
        elif self._begin():
            self._finish()
        is_late = (time.perf_counter() - began) * self.player.sr > self.size
        self._late = self._late + 1 if is_late else 0
        if self._late == _LATE_IN_A_ROW and housekeeping.has_own_thread:
            self.warn("it is too slow to play live. Try a longer time, or a smaller size")

    def _begin(self) -> bool:
        """Do all that happens in the block. False if it is not yet this object's turn."""
        if (replacement := self.replacement) and not replacement.advance():
            return False
        outlet = self.outlet
        if outlet is None:
            self._stop()
            return False
        painters = outlet.painters if self.paints else _NO_PAINTERS
        if painters is not self._painters:
            self._take_painters(painters)
        self.player.renderer.begin()
        if painters:
            self._draw_events()
        return True

    def _finish(self) -> None:
        renderer, writer = self.player.renderer, self.writer
        if self._is_hushed and not (writer.is_fading or self.stays_on):
            self._stop()
            return
        renderer.is_watched = self._needs_every_block()
        self._is_passive = not (self._painters or self._has_own_work())
        renderer.finish()
        if not writer.is_plain and not (writer.is_fading or self.replacement or self._is_hushed):
            writer.is_plain = self.paints
        for name, painter in self._painters.items() if self._moves else ():
            if painter.stream.moves:
                painter.draw(0, self._current(name), -1)

    def _has_own_work(self) -> bool:
        """Whether `_begin` and `_finish` must see every generation."""
        return False

    def _needs_every_block(self) -> bool:
        return self.is_orphan or self._moves or not (self.paints and self.writer.is_plain)

    def _take_painters(self, painters: dict[str, Painter]) -> None:
        self.discard(self._painters)
        self.player.context.wanted = self._painters = painters
        self._moves = any(painter.stream.moves for painter in painters.values())
        for name, painter in painters.items():
            if painter.stream.held:
                painter.draw(0, self._current(name), -1)
        self._link()

    def _current(self, name: str) -> Any:
        engine = self.player.engine
        return engine.current(name) if name in engine.aux_streams else _NOTHING

    def _draw_events(self) -> None:
        context = self.player.context
        for sample, name, values, cell in context.events if self.paints else ():
            self._painters[name].draw(
                sample - context.block_start, values, -1 if cell is None else cell
            )
        context.events.clear()

    def _readers(self) -> list[Unit]:
        return self._inputs.readers()

    def _link(self) -> None:
        before = [*self._readers(), *self._painters.values()]
        self.player.renderer.surround(before, [self.writer])

    def _silence(self) -> None:
        if self.outlet and not self.replacement:
            self.outlet.clear()

    def _receive(self) -> None:
        if self._lock.acquire(blocking=False):
            try:
                self.player.renderer.receive()
                del self.player.context.events[:-_MOST_WAITING]
            finally:
                self._lock.release()

    def _follow(self, change: Change) -> None:
        names = change.values.keys()
        if not names.isdisjoint(self._inputs.names):
            self.discard(self._inputs.connect(change.values, change.input_fade))
            self._link()
        if not names.isdisjoint(("mul", "add")) and self.outlet and not self.replacement:
            self.outlet.scale({**self.player.engine.values, **change.values})
        parameters = self.player.spec.parameters
        if AUTOMATON in names or any(parameters[name].form != "number" for name in change.given):
            self._reported.clear()

    def _is_news(self, subject: str) -> bool:
        is_news = subject not in self._reported
        self._reported.add(subject)
        return is_news

    def _begin_hush(self, samples: int) -> None:
        self._is_hushed = True
        self.writer.fade(0, 0, samples)

    def _resume(self) -> None:
        self._inputs.rest()
        if self._is_hushed:
            self._is_hushed = False
            if not (self.replacement and self.replacement.is_waiting):
                self.writer.fade(1, 0, round(SHORTEST_FADE * self.player.sr))

    def _is_held(self) -> bool:
        return bool(self.outlet and self.outlet.is_held())

    def _stop(self) -> None:
        for node in [*self.helpers, *self.outlet.scanners] if self.outlet else self.own_nodes:
            node.stop()

    def _close(self) -> None:
        """Undo every cycle, so that plain reference counting frees the nodes."""
        self._stop()
        if replacement := self.replacement:
            replacement.end()
        if self.outlet:
            self.outlet.close()
        self._inputs.close()
        self.player.close()
        self.outlet, self._callbacks, self._painters = None, [], _NO_PAINTERS
        self._discarded.clear()
