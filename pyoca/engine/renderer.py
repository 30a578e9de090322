"""The audio thread's half of a player: apply changes, keep time, and run the engines."""

from collections.abc import Callable, Iterable
from operator import methodcaller

import numpy as np

from pyoca.dsp.triggers import TriggerFinder
from pyoca.dsp.units import Chain, Unit, run_at
from pyoca.engine import gain
from pyoca.engine.base import Engine
from pyoca.engine.block import Block, Clear
from pyoca.engine.changes import AUTOMATON, Change, Mailbox
from pyoca.engine.clock import NEVER, GridClock, next_multiple, sample_of
from pyoca.engine.context import Context
from pyoca.engine.controls import is_numeric, numbers
from pyoca.engine.note_values import NoteValue

_MOST_LEAVING = 4  # crossfades at once
_NEXT_EVENT = methodcaller("next_event")


class Renderer:
    """A block is one call of `block`, unless that asks for `begin` and `finish`.

    Attributes:
        engines: Those that are playing: one, or with `poly` one for each stream.
        leaving: Those that are fading out.
        on_change: Tells the host of a change, just before it is applied.
        on_engine: Tells the host of an engine, just before it takes over.
        is_watched: The host needs `begin` and `finish` in every block.
        is_routine: Unless the block is busy, `play_routine` can stand for `begin` and `finish`.
    """

    def __init__(self, engines: list[Engine], context: Context) -> None:
        self.engines, self.context, self.mailbox = engines, context, Mailbox()
        self.leaving: list[Engine] = []
        self.on_change: Callable[[Change], object] = _ignore
        self.on_engine: Callable[[Engine], object] = _ignore
        self.is_watched = self.is_routine = False
        self.block, self._after, self._clear = Block(), Chain(), Clear()
        self.block.before, self.block.after = Chain(), self._after
        self._clear.out, self._clear.offsets = context.out, np.zeros(len(context.out))
        self._finders = {
            name: [TriggerFinder(row, context.sr) for row in context.inputs[name]]
            for name in context.inputs.keys() & {"clock", "trigger"}
        }
        self._host_units: tuple[list[Unit], list[Unit]] = [], []
        self._bar_due = NEVER  # of the first change that waits for a note value
        self._grid_seen = -1, 0
        self._jumps = context.grid.jumps
        engines[0].is_lead = True
        for engine in engines:
            engine.apply({AUTOMATON: engine.values[AUTOMATON]})
        self._set_offsets()
        self._link()
        self.wake()
        context.grid.listeners.add(self)

    def wake(self) -> None:
        """Have Python look at the next block. Any thread may call it."""
        self.block.is_busy = True

    def surround(self, before: list[Unit], after: list[Unit]) -> None:
        """The host's own units, which bring the inputs and take the sound."""
        self._host_units = before, after
        self._link()

    def render(self) -> None:
        if not run_at(self.block.address, 0, self.context.block):
            return
        if self.is_routine and not self.block.is_busy:
            self.play_routine()
        else:
            self.begin()
            self.finish()

    def play_routine(self) -> None:
        """A block that has only one engine's own events: the usual generation, kept short."""
        block, context, engine = self.block, self.context, self.engines[0]
        engine.now = context.block_start = block.now
        end = engine.now + context.block
        if engine.controls.is_driven:
            engine.follow_controls()
        while (due := engine.next_event()) < end:
            engine.reach(due)
            if engine.take_event() and engine.count():
                engine.announce()
        block.finish(context.block, due)
        context.block_start = end

    def begin(self) -> None:
        """Do all that happens in the block."""
        block, context = self.block, self.context
        start = context.block_start = block.now
        if self.mailbox.posted:
            self.receive()
        if self._uses_grid:
            self._follow_grid()
        for engine in self._running:
            engine.now = start
            if engine.controls.is_driven:
                engine.follow_controls()
            if engine.stepped:
                engine.announce()
        if not block.has_sensed:
            run_at(block.before.address, 0, context.block)
        if self._senses:
            self._sense(start)
        self.play_until(start + context.block)

    def finish(self) -> None:
        """Make the block's sound, and work out how long the next ones can do without Python."""
        block, context = self.block, self.context
        end = context.block_start + context.block
        for engine in self._in_python:
            engine.reach(end)
        run_at(self._after.address, 0, context.block)
        block.now = context.block_start = end
        if self.leaving and (gone := [old for old in self.leaving if old.gone_at <= end]):
            self._drop(gone)
        due, is_busy = self._bar_due, self.is_watched or bool(self._in_python)
        for engine in self._running:
            due = min(due, engine.next_event(), engine.gone_at)
            is_busy = is_busy or engine.controls.is_moving or engine.stepped
        block.due, block.is_busy = due, is_busy
        self.is_routine = len(self._running) == 1 and not (self._uses_grid or self.mailbox.waiting)
        # Last, or a change from another thread could fall between the look and the answer.
        if self.mailbox.posted or (self._uses_grid and self._grid_seen[0] != context.grid.version):
            block.is_busy = True

    def skip(self) -> None:
        """Get past a block that has failed."""
        for engine in self._running:
            engine.output.catch_up.done = 0
            engine.cues.clear()
        self.block.now = self.context.block_start = self.block.now + self.context.block
        self.wake()

    def play_until(self, end: int) -> None:
        """Act on every event before this sample."""
        while True:
            running = self._running
            engine = running[0] if len(running) == 1 else min(running, key=_NEXT_EVENT)
            at = engine.next_event()
            if self._bar_due <= at and self._bar_due < end:
                self._apply_on_the_bar()
            elif at >= end:
                return
            else:
                engine.reach(at)
                if engine.take_event() and (engine := self._count(engine)).stepped:
                    engine.announce()

    def receive(self) -> None:
        """Apply the changes that have been posted. Only between two blocks."""
        self.wake()
        now = self.context.block_start = self.block.now
        for engine in self._running:
            engine.now = now
        self._find_grid()
        self._apply_all(self.mailbox.take(self.context.discard))
        self._plan_bars()

    # Actions, for changes.

    def each(self, action: Callable[[Engine], object]) -> None:
        for engine in self.engines:
            action(engine)

    def step(self) -> None:
        """The generation is heard at the beginning of the next block."""
        for engine in list(self.engines):
            if not engine.clock.has_ticked:
                engine.clock.tick()
            self._count(self._count(engine) if engine.unheard else engine)

    def freeze(self) -> int:
        """Begin no more generations. Return the sample that has been reached."""
        for engine in self._running:
            engine.is_frozen = True
        return self.engines[0].now

    def begin_at(self, offset: int) -> None:
        """Have the first generation on this sample of the coming block."""
        self.receive()
        for engine in self.engines:
            engine.restart_clock(engine.now + offset)

    def close(self) -> None:
        """Let go of every value now, and leave nothing for the collector to find."""
        self.wake()
        changes = [*self.mailbox.posted, *self.mailbox.waiting]
        for engine in [*self._running, *(new for change in changes for new in change.successors)]:
            vars(engine).clear()
        self.mailbox, self.on_change, self.on_engine = Mailbox(), _ignore, _ignore

    # How it is done.

    def _count(self, engine: Engine) -> Engine:
        """Move on a beat, after the changes that waited for it. Return whoever plays it."""
        is_first = engine is self.engines[0]
        if is_first and self.mailbox.waiting:
            beat, engine.is_ticking = engine.beat + 1, True
            self._apply_waiting(lambda change: change.ends_with(beat), engine.now)
            old, engine = engine, self.engines[0]
            engine.is_ticking = old.is_ticking = False
            if old is not engine and not old.is_frozen and old.count():
                old.announce()
        if engine.is_frozen:
            return engine
        if engine.count():
            engine.stepped = True
        elif is_first and engine.ended and self.mailbox.waiting:  # no beat will come for them
            self._apply_waiting(lambda change: isinstance(change.quantize, int), engine.now)
        return engine

    def _sense(self, start: int) -> None:
        for engine in self._running:
            if engine.sensors and engine.gone_at == NEVER:
                engine.sense()
            for name, finders in self._finders.items():
                if engine.values[name] is not None and not engine.is_frozen:
                    offsets = finders[engine.voice % len(finders)].offsets
                    engine.cues += [(start + offset, name == "clock") for offset in offsets]
            engine.cues.sort(reverse=True)

    def _find_grid(self) -> None:
        context = self.context
        context.grid_offset = context.grid.now() - context.block_start if context.grid.host else 0

    def _follow_grid(self) -> None:
        self._find_grid()
        context = self.context
        if (seen := (context.grid.version, context.grid_offset)) != self._grid_seen:
            self._grid_seen = seen
            for engine in self._running:
                if isinstance(engine.clock, GridClock):
                    engine.clock.follow(context.block_start)
            self._plan_bars()

    def _plan_bars(self) -> None:
        context, grid = self.context, self.context.grid
        has_jumped, self._jumps, self._bar_due = grid.jumps != self._jumps, grid.jumps, NEVER
        for change in self.mailbox.waiting:
            if isinstance(length := change.quantize, NoteValue):
                if change.beat is None or has_jumped:
                    # A bar that begins with this very block has not been waited for.
                    after = context.block_start + (change.beat is None)
                    multiple = next_multiple(context, length, after)
                    change.beat = grid.bar_origin + multiple * length.beats(grid.beats)
                self._bar_due = min(self._bar_due, sample_of(context, change.beat))
                self._uses_grid = True

    def _apply_on_the_bar(self) -> None:
        due, context = self._bar_due, self.context
        self._apply_waiting(
            lambda change: change.beat is not None and sample_of(context, change.beat) <= due,
            max(due, self.engines[0].now),
        )

    def _apply_waiting(self, is_due: Callable[[Change], bool], now: int) -> None:
        if any(map(is_due, self.mailbox.waiting)):
            for engine in self._running:
                engine.reach(now)
            self._apply_all(self.mailbox.take_waiting(is_due, self.context.discard))
        self._plan_bars()

    def _apply_all(self, changes: Iterable[Change]) -> None:
        for change in changes:
            try:
                self._apply(change)
            except Exception as error:  # it must not stay at the head of the queue
                self.context.report("a change", error)

    def _apply(self, change: Change) -> None:
        values, glide = change.values, round(change.fade * self.context.sr)
        rebuilds = bool(change.successors)
        if values or rebuilds:
            self.on_change(change)
            if "mul" in values:
                self._carry_mul(change, glide)
            if rebuilds:
                self._crossfade(change, glide)
            else:
                for engine in self.engines:
                    engine.apply(values, glide)
                for old in self.leaving:
                    old.apply_numbers(values, glide)
            if "add" in values or "mul" in values:
                self._set_offsets()
            if rebuilds or not _LINKED.isdisjoint(values):
                self._link()
        if change.action:
            change.action()

    def _carry_mul(self, change: Change, glide: int) -> None:
        """Each side of a crossfade has its own gains, and a new `mul` must move them alike."""
        now = self.engines[0].values
        then, to_signal = now | change.values, not is_numeric(change.values["mul"])
        for engine in self._running:
            span = engine.row_span
            hosts = [1.0] * span[1] if to_signal else gain.host_gains(now, *span)
            if not is_numeric(now["mul"]):
                engine.output.scale_gains(hosts)
            is_following = to_signal if change.successors else engine in self.leaving
            if is_following:
                steps = zip(
                    gain.own_gains(now, *span), hosts, gain.own_gains(then, *span), strict=True
                )
                ratios = [new / (old * host) if old * host else 0.0 for old, host, new in steps]
                engine.output.scale_gains(ratios, 0 if to_signal else glide)

    def _crossfade(self, change: Change, glide: int) -> None:
        now, successors = self.engines[0].now, change.successors
        for old, new in zip(self.engines, successors, strict=True):
            self.on_engine(new)
            new.succeed(old, change.values, glide)
        self.leaving += self.engines
        self.engines, change.successors = successors, []
        if len(self.leaving) > _MOST_LEAVING * len(successors):
            self._drop(sorted(self.leaving, key=lambda old: old.output.weight)[: len(successors)])
        if not now:  # nothing has been heard yet
            self._drop(self.leaving)
            return
        wait = successors[0].warm_up
        length = max(glide, round(successors[0].shortest_fade * self.context.sr))
        offset = now + wait - self.context.block_start
        for old in self.leaving:
            old.output.fade(0, offset, length)
            old.gone_at = now + wait + length
        for new in successors:
            new.output.weight = 0.0
            new.output.fade(1, offset, length)

    def _drop(self, gone: list[Engine]) -> None:
        self.context.discard(list(gone))
        self.leaving = [old for old in self.leaving if old not in gone]
        self._link()

    def _set_offsets(self) -> None:
        """A signal for `mul` or `add` is the host's to apply, and `add` comes after `mul`."""
        mul, add = self.engines[0].values["mul"], self.engines[0].values["add"]
        offsets = self._clear.offsets
        for row, offset in enumerate(
            numbers(add if is_numeric(mul) and is_numeric(add) else 0, 0, len(offsets))
        ):
            offsets[row] = offset

    def _link(self) -> None:
        """Put the units in the order in which they run."""
        before, after = self._host_units
        self._running = running = [*self.engines, *self.leaving]
        values = self.engines[0].values
        sensors: list[Unit] = [sensor for engine in self.engines for sensor in engine.sensors]
        for name, finders in self._finders.items():
            sensors += finders if values[name] is not None else []
        self.block.before.replace([*before, *sensors])
        self._after.replace([self._clear, *(engine.output for engine in running), *after])
        self._senses = bool(sensors)
        self._in_python = [engine for engine in running if not engine.units]
        self._uses_grid = self._bar_due < NEVER or any(
            isinstance(thing, NoteValue)
            for thing in [
                *(engine.values["time"] for engine in running),
                *(change.quantize for change in self.mailbox.waiting),
            ]
        )


_LINKED = frozenset({"clock", "trigger", "time"})


def _ignore(_: object) -> None:
    pass
