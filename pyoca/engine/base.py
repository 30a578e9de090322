"""What every instrument does: keep time, take changes, and render a block."""

import math
from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple

from pyoca import arrays
from pyoca.engine.changes import AUTOMATON, Change, Mailbox
from pyoca.engine.clock import NEVER, Clock, Triggers
from pyoca.engine.spec import Spec
from pyoca.engine.values import Signal
from pyoca.jit import Floats

Values = dict[str, Any]
Inputs = Mapping[str, Floats]  # this block of each audio-rate parameter: (channels, samples)

LONGEST_CYCLE = 16
ONE = arrays.zeros(1) + 1


class GenerationEvent(NamedTuple):
    """A generation as it begins to sound. `voices` are (frequency, amplitude) rows."""

    generation: int
    sample: int
    levels: Floats
    voices: Floats | None = None
    notes: tuple[Any, ...] = ()


class AuxStream(NamedTuple):
    """An extra stream. One that is not `held` is 1 for a single sample."""

    per_cell: bool
    held: bool


class Engine:
    """`settings` and `prepare` belong to callers. All else belongs to whoever renders.

    Values whose names begin with an underscore are what `prepare` worked out from the others.
    """

    spec: ClassVar[Spec]
    automaton: Any
    aux_streams: ClassVar[dict[str, AuxStream]] = {
        "trig": AuxStream(per_cell=False, held=False),
        "stall": AuxStream(per_cell=False, held=False),
        "level": AuxStream(per_cell=True, held=True),
        "hit": AuxStream(per_cell=True, held=False),
    }

    def __init__(self, values: Values, sr: float, streams: int = 1) -> None:
        self.sr, self.streams = sr, streams
        self.settings: Values = {}
        self.values: Values = {}
        self.controls: dict[str, list[float]] = {}  # each continuous parameter, for each stream
        self.mailbox = Mailbox()
        self.events: list[tuple[int, str, Floats, int | None]] = []  # the host takes these
        self.wanted: Collection[str] = ()  # the lanes in use
        self.watchers: tuple[Callable[[GenerationEvent], object], ...] = ()
        # The host's hooks. `discard` takes what should not be freed in the audio callback.
        self.on_values: Callable[[Values], object] = _ignore
        self.discard: Callable[[object], object] = _ignore
        self.report: Callable[[str, Exception], object] = _raise
        self.now = self._last_tick = 0
        self.beat = -1
        self.levels: Floats = arrays.zeros(0)
        self._clock = Clock()
        self._measured: float | None = None
        self._triggers = {
            name: Triggers(sr) for name in ("trigger", "clock") if name in self.spec.parameters
        }
        self._driven: dict[str, Signal] = {}
        self._warming: set[str] = set()
        self._history: deque[int] = deque(maxlen=LONGEST_CYCLE)
        self._unheard = True
        self._stalled = self._stepped = self._started = self._is_cued = False
        self._apply(Change(self.prepare(self.spec.check({**self.spec.defaults, **values}))))
        self._warming.clear()

    def prepare(self, changes: Values) -> Values:
        """Do the slow part of a change of checked values, or raise and change nothing."""
        prepared = {**changes, **self._derive(changes, {**self.settings, **changes})}
        self.settings.update(prepared)
        return prepared

    def receive(self) -> None:
        self._apply_all(self.mailbox.take(self.discard))

    def render(self, out: Floats, inputs: Inputs) -> None:
        """Write the next block to `out`, which is (streams, samples)."""
        if self.mailbox.posted:
            self.receive()
        if self._driven:
            self._follow_signals()
        start, size = self.now, out.shape[1]
        if self._stepped:
            self._announce()
        cues = self._cues(inputs) if self._is_cued else []
        at = 0
        while at < size:
            while cues and cues[-1][0] == at:
                (self._tick if cues.pop()[1] else self._trigger)()
            if (due := self.due) <= self.now:
                self.run_to(self.now)
                due = self.due
            stop = min(cues[-1][0] if cues else size, due - start, at + self._room())
            self._sound(out, slice(at, stop), inputs)
            at, self.now = stop, start + stop

    @property
    def due(self) -> int:
        """The sample at which the inner clock next ticks."""
        return self._clock.due if self.values["clock"] is None else NEVER

    @property
    def period(self) -> float:
        """Samples in a generation, as far as that can be known."""
        if self.values["clock"] is None and self.values["time"] is not None:
            return self.controls["time"][0] * self.sr
        return self._measured or self.controls["time"][0] * self.sr

    @property
    def latency(self) -> int:
        """How many samples late the sound is."""
        return int(self.settings.get("frame", 0))

    def present_levels(self) -> Floats:
        if self._stepped or self._unheard:  # the cells have moved on since they were last heard
            self.refresh()
        return self.levels

    def planned_automaton(self, changes: Values) -> Any:
        """The automaton that these checked changes would put in place."""
        values = {**self.settings, **changes}
        return self._derive(changes, values).get(AUTOMATON, values[AUTOMATON])

    def stored_automaton(self, data: Values) -> Any:
        """The automaton that a snapshot would put in place."""
        from pyoca.automata import state

        stored = data["automaton"]
        if stored["type"] == "world":
            return state.rebuild_world(stored, data["parameters"]["size"])
        return state.rebuild(stored, self.settings[AUTOMATON])

    def capture(self) -> Callable[[], Values]:
        from pyoca.engine import snapshot

        return snapshot.capture(self)

    def has_read(self, name: str) -> bool:
        """Whether the signal that drives a parameter has given a value, or a clock a tempo."""
        if name == "clock":
            return self._measured is not None
        return self.now > 0 and name in self._driven.keys() - self._warming

    def run_to(self, sample: int) -> None:
        """Begin the generations that are due up to and at this sample, with no sound."""
        while (due := self.due) <= sample:
            self.now = max(self.now, due)
            self._clock.tick()
            self._tick()

    def step(self) -> None:
        if not self._clock.has_ticked:
            self._clock.tick()
        if self._unheard:
            self._count()
        self._stepped = self._count() or self._stepped

    def reset(self) -> None:
        self.beat, self._unheard, self._stepped = -1, True, False
        self._clock.restart(self.now)
        self._forget()

    def current(self, lane: str) -> Floats:
        """The present values of a held lane."""
        return self.levels

    def position(self) -> Values:
        """Where the instrument is in time, as JSON data."""
        return {
            "beat": self.beat,
            "heard": not self._unheard,
            "remaining": self._clock.remaining(self.now),
            "history": [str(fingerprint) for fingerprint in self._history],
            "stalled": self._stalled,
        }

    def resume(
        self, beat: int, heard: bool, remaining: float, history: list[int], stalled: bool
    ) -> None:
        """Go on from a `position`. An instrument that is already playing keeps its pulse."""
        self.beat, self._unheard, self._stalled = beat, not heard, stalled
        self._history = deque(history, LONGEST_CYCLE)
        if heard and not self._clock.has_ticked:
            self._clock.resume(self.now, remaining)
        self._started |= heard
        self.refresh()

    def refresh(self) -> None:
        """Let the cells be heard as they now are, without beginning a generation."""
        if self._started:
            self._hear()
            self._emit("level", self.levels)

    # What an instrument fills in.

    @property
    def width(self) -> int:
        """How many streams a per-cell lane has."""
        raise NotImplementedError

    def check_cell(self, index: Any, value: Any) -> tuple[Any, Any]:
        """The arguments for `set_cell`, or an error that names the bad one."""
        raise NotImplementedError

    def set_cell(self, index: Any, value: Any) -> None:
        raise NotImplementedError

    def describe(self, twin: Any) -> Values:
        """A copy of the automaton as JSON data."""
        raise NotImplementedError

    def prepare_restore(self, values: Values, data: Values) -> Values:
        """As `prepare`, but with the automaton that `describe` wrote."""
        raise NotImplementedError

    def _derive(self, changes: Values, values: Values) -> Values:
        return {}

    def _changed(self, names: Collection[str]) -> None:
        """Follow these values and controls. The first call has every name."""

    def _evolve(self) -> None:
        raise NotImplementedError

    def _hear(self) -> None:
        """Set `levels` from the cells, and aim the sound at them."""
        raise NotImplementedError

    def _begin(self) -> None:
        """A generation begins to sound."""
        self._hear()
        self._emit("hit", self.levels)

    def event(self) -> GenerationEvent:
        return GenerationEvent(self.values[AUTOMATON].generation, self.now, self.levels)

    def _trigger(self) -> None:
        pass

    def _room(self) -> int:
        """How many samples may be rendered before the instrument must act."""
        return NEVER

    def _sound(self, out: Floats, span: slice, inputs: Inputs) -> None:
        raise NotImplementedError

    # How it is done.

    def _cues(self, inputs: Inputs) -> list[tuple[int, bool]]:
        """Each trigger's place in the block, and whether it is the clock's. The last is first."""
        cues = [
            (offset, name == "clock")
            for name, triggers in self._triggers.items()
            if self.values[name] is not None
            for offset in triggers.find(inputs[name][0])
        ]
        return sorted(cues, reverse=True)

    def _apply_all(self, changes: Iterable[Change]) -> None:
        for change in changes:
            try:
                self._apply(change)
            except Exception as error:  # it must not stay at the head of the queue
                self.report("a change", error)

    def _apply(self, change: Change) -> None:
        if change.values:
            self.discard([self.values.get(name) for name in change.values])
            self.values.update(change.values)
            for name, value in change.values.items():
                self._set_control(name, value)
            self._is_cued = any(self.values[name] is not None for name in self._triggers)
            self.on_values(change.values)
            self._update(change.values)
        if change.action:
            change.action()

    def _set_control(self, name: str, value: Any) -> None:
        parameter = self.spec.parameters.get(name)
        if parameter is None or parameter.form != "number" or name in ("mul", "add"):
            return
        self._driven.pop(name, None)
        if isinstance(value, Signal):
            self._driven[name] = value
            self._warming.add(name)  # a new signal may not have run yet
        if isinstance(value, Signal) or value is None:
            self.controls.setdefault(name, [float(parameter.default)] * self.streams)
        else:
            items = value if isinstance(value, list) else [value]
            self.controls[name] = [items[i % len(items)] for i in range(self.streams)]

    def _follow_signals(self) -> None:
        moved = []
        for name, signal in self._driven.items():
            if name in self._warming:
                continue
            parameter, latest, old = (
                self.spec.parameters[name],
                signal.latest(),
                self.controls[name],
            )
            new = [
                min(max(value, parameter.low), parameter.high) if math.isfinite(value) else old[i]
                for i in range(self.streams)
                for value in [latest[i % len(latest)]]
            ]
            if new != old:
                self.controls[name] = new
                moved.append(name)
        self._warming.clear()
        if moved:
            self._update(moved)

    def _update(self, names: Collection[str]) -> None:
        if "time" in names:
            timed = self.values["time"] is not None
            self._clock.set_period(self.controls["time"][0] * self.sr if timed else None, self.now)
        if "clock" in names and self.values["clock"] is None and self._clock.due < self.now:
            self._clock.restart(self.now)
            if not self._unheard:
                self._clock.tick()
        self._changed(names)

    def _tick(self) -> None:
        if self._count():
            self._announce()

    def _count(self) -> bool:
        """Move on one beat, and tell whether it has a generation."""
        self.beat += 1
        self._apply_deferred(self.beat)
        if not self._unheard:
            self._evolve()
        self._unheard = False
        return True

    def _apply_deferred(self, beat: int | None) -> None:
        self._apply_all(self.mailbox.take_deferred(beat, self.discard))

    def _announce(self) -> None:
        if self._started and self.now > self._last_tick:
            self._measured = self.now - self._last_tick
        self._started, self._stepped = True, False
        self._begin()
        self._last_tick = self.now
        self._emit("trig", ONE)
        self._emit("level", self.levels)
        self._tell_watchers()

    def _tell_watchers(self) -> None:
        if self.watchers:
            moment = self.event()
            for watcher in self.watchers:
                watcher(moment)

    def _emit(
        self, lane: str, values: Floats, sample: int | None = None, cell: int | None = None
    ) -> None:
        """Give a lane values for all its streams, or for one cell's."""
        if lane in self.wanted:
            self.events.append((self.now if sample is None else sample, lane, values, cell))

    def _stalls(self, fingerprint: Hashable) -> bool:
        """Note a generation, and tell whether the cells are dead or have been here lately."""
        if fingerprint is None:
            return False
        mark = hash(fingerprint)
        stalled = fingerprint == 0 or mark in self._history
        self._history.append(mark)
        if stalled and not self._stalled:
            self._emit("stall", ONE)
        self._stalled = stalled
        return stalled

    def _forget(self) -> None:
        self._history.clear()
        self._stalled = False


def _ignore(_: object) -> None:
    pass


def _raise(_: str, error: Exception) -> None:
    raise error
