"""An engine turns generations into sound. A `Player` tells it when."""

import copy
import math
from collections.abc import Collection, Hashable
from typing import Any, ClassVar, Self

import numpy as np

from pyoca import arrays
from pyoca.dsp import space
from pyoca.dsp.level import Leveller
from pyoca.dsp.units import Unit, run_at
from pyoca.engine import gain, state
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.clock import NEVER, Clock, GridClock
from pyoca.engine.context import Context
from pyoca.engine.controls import Controls, is_numeric
from pyoca.engine.events import AuxStream, GenerationEvent, StreamEvent
from pyoca.engine.gain import GUARDED, TRIM
from pyoca.engine.note_values import NoteValue
from pyoca.engine.output import SHORTEST_FADE, Output
from pyoca.engine.spec import Spec
from pyoca.engine.stalls import StallWatch
from pyoca.engine.values import Values
from pyoca.jit import Floats

ONE = arrays.zeros(1) + 1
VOICE_AUTOMATA = "_voice_automata"  # with `poly`, those of the streams after the first

_PAUSE = 3  # a gap in an outer clock that is so many times the last is a pause, and no tempo


def is_restore(changes: Values) -> bool:
    """Values that once played together must be taken again, even if they would now be refused."""
    return GUARDED in changes


class Engine:
    """It is built on the caller's thread, and then belongs to whoever renders.

    A change that needs other arrays gets another engine, so none ever resizes itself.

    Attributes:
        values: The parameters. Names with an underscore were worked out from the others.
        controls: For each continuous parameter, its present number for each stream.
        out: This engine's block, as (channels, samples). Units add to it.
        units: What makes the sound. Without any, `sound` is called instead.
        sensors: Units that look at each whole block first. One that returns True causes `sense`.
        wake_at: The sample at which to call `wake`.
        is_lead: Whether it is the one engine that watchers and extra streams follow.
    """

    spec: ClassVar[Spec]
    kept: ClassVar[tuple[str, ...]] = ()  # the arrays and units that a snapshot must hold
    rule_parameters: ClassVar[tuple[str, ...]] = ()  # changing one of them rouses the guard
    cuts_blocks: ClassVar[bool] = True  # False if its units take events with their samples
    shortest_fade: ClassVar[float] = SHORTEST_FADE  # seconds, from one engine to the next
    fade_in: ClassVar[float] = SHORTEST_FADE  # seconds, when it takes another object's place
    aux_streams: ClassVar[dict[str, AuxStream]] = {
        "trig": AuxStream(per_cell=False, held=False),
        "stall": AuxStream(per_cell=False, held=False),
        "level": AuxStream(per_cell=True, held=True),
        "hit": AuxStream(per_cell=True, held=False),
    }
    automaton: Any

    def __init__(self, values: Values, context: Context, voice: int, streams: int) -> None:
        """It plays `streams` streams, from number `voice` on."""
        self.context, self.sr, self.voice, self.streams = context, context.sr, voice, streams
        self.values, self.controls = values, Controls(self.spec, voice, streams)
        self.automaton, self.width = self._own_automaton(), self.width_of(values)
        self.channels: int = values.get("channels") or 0
        self.out = np.zeros((self.channels or streams, context.block))
        self.row_span = 0 if self.channels else voice, len(self.out)  # in the player's block
        rows = context.out[self.row_span[0] :][: len(self.out)]
        self.output = Output(self.out, rows, Leveller(self.out, self.sr, bool(self.channels)))
        self.places, self.levels = np.zeros(self.width), np.zeros(0)
        self.units: list[Unit] = []
        self.sensors: list[Unit] = []
        self.clock: Clock | GridClock = Clock()
        self.cues: list[tuple[int, bool]] = []  # sample, and whether it ticks. The next is last.
        self.stalls = StallWatch()
        self.now = self.last_tick = self.warm_up = 0
        self.beat, self.wake_at, self.gone_at = -1, NEVER, NEVER
        self.is_lead = self.is_frozen = self.ended = self.started = self.stepped = False
        self.unheard = True
        self.is_ticking = False  # while the changes that waited for this beat are applied
        self._measured: float | None = None
        self._last_gap = math.inf
        for name, value in values.items():
            self.controls.set(name, value)
        self.controls.unread.clear()
        self.prepare()
        self.output.catch_up.units.replace(self.units)
        self._follow(values.keys() - {AUTOMATON})

    # What an instrument fills in, for the caller's thread.

    @classmethod
    def plan_automaton(cls, changes: Values, values: Values) -> Values:
        """The new automaton, if these checked changes need one. `values` include them."""
        raise NotImplementedError

    @classmethod
    def plan_restore(cls, changes: Values, values: Values, data: Values) -> Values:
        """The same for the automaton that `describe` wrote."""
        raise NotImplementedError

    @classmethod
    def describe(cls, automaton: Any, values: Values) -> Values:
        raise NotImplementedError

    @classmethod
    def check_cell(cls, index: Any, value: Any, values: Values) -> tuple[Any, Any]:
        """The arguments for `set_cell`, or an error that names the bad one."""
        raise NotImplementedError

    @classmethod
    def derive(cls, changes: Values, values: Values, sr: float) -> Values:
        """Do the slow part of a change, such as reading a file, or refuse it."""
        return {}

    @classmethod
    def width_of(cls, values: Values) -> int:
        """How many levels there are."""
        raise NotImplementedError

    @classmethod
    def layout(cls, values: Values) -> Hashable:
        """Plain data that tells all that `build` depends on."""
        return cls.width_of(values)

    @classmethod
    def latency_of(cls, values: Values) -> int:
        return 0

    def build(self) -> None:
        """Make every array that the sound needs."""

    # What an instrument fills in, for the audio thread.

    def update(self, names: Collection[str]) -> None:
        """These values or controls have changed. The first call, after `build`, names all."""

    def hear(self, levels: Floats) -> None:
        """Aim the sound at these levels, one from 0 to 1 for each cell."""

    def begin(self) -> None:
        """A generation begins, just after `hear`."""

    def sound(self, out: Floats, inputs: dict[str, Floats]) -> None:
        """Add the next samples to `out`, which is (streams, samples) and never over a block."""

    def take_over(self, old: Self) -> None:
        """Go on from the sound of the engine that this one replaces. It may set `warm_up`."""

    def leave(self) -> None:
        """Another engine takes over, and this one fades out."""

    def sense(self) -> None:
        """A block begins in which one of the `sensors` may have found something."""

    def wake(self) -> None:
        pass

    def trigger(self) -> None:
        pass

    def set_cell(self, index: Any, value: Any) -> None:
        raise NotImplementedError

    def evolve(self) -> None:
        raise NotImplementedError

    def read_levels(self) -> Floats:
        """Set `levels` from the cells, and return those that `hear` is to get."""
        raise NotImplementedError

    def take_automaton(self, new: Any) -> None:
        self.automaton = new

    def current(self, stream: str) -> Floats:
        """The present values of a held extra stream."""
        return self.levels

    def state(self) -> Values:
        """What the sound needs to go on exactly: live arrays, or else JSON data."""
        return state.gather(self, self.kept)

    def resume(self, saved: Values) -> None:
        """Go on from a `state` of an engine with the same layout."""
        state.write_back(saved, self.state())

    def present_values(self) -> Values:
        """The values for `describe`, with a copy of whatever among them goes on changing."""
        return self.values

    def event(self) -> GenerationEvent:
        return GenerationEvent(
            self.automaton.generation, self.now, self.levels, None, (), self.values,
            dict(self.controls),
        )  # fmt: skip

    def reset(self) -> None:
        self.beat, self.unheard, self.stepped, self.ended = -1, True, False, False
        self.clock.restart(self.now)
        self.stalls.forget()

    def count(self) -> bool:
        """Move on one beat, and tell whether it has a generation."""
        self.beat += 1
        if not self.unheard:
            self.evolve()
        self.unheard = False
        return True

    # What an instrument may use.

    @property
    def period(self) -> float:
        """Samples in a generation, as far as that can be known."""
        if self._measured and (self.values["clock"] is not None or self.values["time"] is None):
            return self._measured
        if isinstance(self.clock, GridClock):
            return self.clock.period
        return self.controls["time"][0] * self.sr

    @property
    def tick(self) -> int:
        """The number of this beat: on a note value from a bar line, and otherwise `beat`."""
        if isinstance(self.clock, GridClock) and self.values["clock"] is None:
            return self.clock.index
        return self.beat

    def rows(self, stream: int) -> Floats:
        """The part of `out` that a stream sounds in."""
        return self.out if self.channels else self.out[stream : stream + 1]

    def input(self, name: str, stream: int = 0) -> Floats:
        """This stream's block of an audio-rate parameter."""
        blocks = self.context.inputs[name]
        return blocks[(self.voice + stream) % len(blocks)]  # type: ignore[no-any-return]

    def has_read(self, name: str) -> bool:
        """Whether the signal that drives a parameter has given a value, or a clock a tempo."""
        if name == "clock":
            return self._measured is not None
        return self.context.block_start > 0 and self.controls.has_signal(name)

    def refresh(self) -> None:
        """Let the cells be heard as they now are, without beginning a generation."""
        if self.started:
            self.hear(self.read_levels())
            self.emit("level", self.levels)

    def emit(
        self, stream: str, values: Floats, sample: int | None = None, cell: int | None = None
    ) -> None:
        """Give an extra stream values for all its cells, or for one."""
        if stream in self.context.wanted and self.is_lead:
            at = self.now if sample is None else sample
            self.context.events.append(StreamEvent(at, stream, values, cell))

    def tell_watchers(self) -> None:
        if self.context.watchers and self.is_lead:
            event = self.event()
            for watcher in self.context.watchers:
                watcher(event)

    def has_stalled(self, fingerprint: Hashable) -> bool:
        """Note a generation, and tell whether the cells are dead or have been here lately."""
        was_stalled = self.stalls.is_stalled
        stalled = self.stalls.note(fingerprint)
        if stalled and not was_stalled:
            self.emit("stall", ONE)
        return stalled

    # For the player.

    def prepare(self) -> None:
        self.build()

    def next_event(self) -> int:
        if self.is_frozen:
            return NEVER
        due = self.clock.due if self.values["clock"] is None else NEVER
        return min(due, self.wake_at, self.cues[-1][0] if self.cues else NEVER)

    def take_event(self) -> bool:
        """Act on the event that is due now. If it is a tick, only say so."""
        if self.wake_at <= self.now:
            self.wake_at = NEVER
            self.wake()
            return False
        if not self.cues or self.cues[-1][0] > self.now:
            self.clock.tick()
            return True
        if self.cues.pop()[1]:
            return True
        self.trigger()
        return False

    def reach(self, sample: int) -> None:
        """Render up to this sample of the present block."""
        if sample <= self.now:
            return
        self.now, offset = sample, sample - self.context.block_start
        catch_up = self.output.catch_up
        if not self.units:
            span, catch_up.done = slice(catch_up.done, offset), offset
            if span.start < offset:
                inputs = {name: block[:, span] for name, block in self.context.inputs.items()}
                self.sound(self.out[:, span], inputs)
        elif offset > 0 and self.cuts_blocks:
            run_at(catch_up.address, 0, offset)

    def announce(self) -> None:
        """Let the generation sound."""
        if self.started and (gap := self.now - self.last_tick) > 0:
            if gap <= _PAUSE * self._last_gap:
                self._measured = gap
            self._last_gap = gap
        self.started, self.stepped = True, False
        self.hear(self.read_levels())
        self.begin()
        self.last_tick = self.now
        if self.context.wanted:
            self.emit("trig", ONE)
            self.emit("level", self.levels)
            self.emit_hits()
        if self.context.watchers:
            self.tell_watchers()

    def emit_hits(self) -> None:
        self.emit("hit", self.levels)

    def apply(self, changes: Values, glide: int = 0, *, is_new: bool = False) -> None:
        """Take new values. Numbers reach theirs in `glide` samples."""
        old, self.values = self.values, {**self.values, **changes}
        self.context.discard(old)
        for name, value in changes.items():
            glides = is_numeric(old.get(name)) and not (is_new and name == "loudness")
            self.controls.set(name, value, self.now, glide if glides else 0)
        if AUTOMATON in changes:
            self.take_automaton(self._own_automaton())
            self.output.leveller.forget()
        names = (self.values if is_new else changes).keys()
        if is_new:
            self._follow(names)
        else:
            self._follow(names, glide, self.now - self.context.block_start)
        if AUTOMATON in names:
            self.refresh()

    def follow_controls(self) -> None:
        if moved := self.controls.follow(self.now):
            self._follow(moved)

    def restart_clock(self, sample: int) -> None:
        now, self.now, self.clock = self.now, sample, Clock()
        self.clock.restart(sample)
        self._set_clock()
        self.now = now

    def succeed(self, old: Self, changes: Values, glide: int) -> None:
        """Take the place of `old`, with these changes. In a long fade, `old` goes on evolving."""
        for name in _PLACE_IN_TIME:
            setattr(self, name, getattr(old, name))
        self.clock, self.cues, self.stalls = copy.copy(old.clock), list(old.cues), old.stalls.copy()
        self.context.discard(self.values)
        self.values = old.values
        self.controls.continue_from(old.controls)
        if all(changes.get(name, self.values[name]) == self.values[name] for name in _LEVEL):
            state.write_back(old.output.leveller.state(), self.output.leveller.state())
        self.output.catch_up.done = self.now - self.context.block_start
        self.take_over(old)
        old.leave()
        old.is_lead, old.is_frozen = False, not glide
        if glide:
            old.automaton = old.automaton._fork()
            old.apply_numbers(changes, glide)
        self.apply(changes, glide, is_new=True)
        if "mul" not in changes and TRIM not in changes:
            self.output.continue_gains(old.output)

    def apply_numbers(self, changes: Values, glide: int) -> None:
        """While it fades out, it follows what can glide."""
        self.apply({n: v for n, v in changes.items() if self._can_glide(n, v)}, glide)

    def _can_glide(self, name: str, value: Any) -> bool:
        is_shared = name in self.controls and name != "loudness"  # each engine has its own level
        return is_shared and is_numeric(value) and is_numeric(self.values[name])

    def _own_automaton(self) -> Any:
        return self.values[VOICE_AUTOMATA][self.voice - 1] if self.voice else self.values[AUTOMATON]

    def _follow(self, names: Collection[str], glide: int = 0, wait: int = 0) -> None:
        values = self.values
        if "time" in names or "clock" in names:
            self._set_clock()
        if "spread" in names and self.channels:
            space.place(self.controls["spread"][0], self.channels, self.places)
        if "mul" in names:
            glide = glide if is_numeric(values["mul"]) else 0  # the host cannot fade to a signal
            self.output.set_gains(gain.own_gains(values, *self.row_span), glide, wait)
        if not _LEVELLING.isdisjoint(names):
            preset, loudness = self.spec.presets.get(values["guard"]), self.controls["loudness"][0]
            self.output.is_levelled |= gain.set_level(
                self.output.leveller, values, preset, loudness
            )
        self.update(names)

    def _set_clock(self) -> None:
        time, clock = self.values["time"], self.clock
        if isinstance(time, NoteValue):
            if getattr(clock, "length", None) != time or clock.due < self.now:
                self.clock = GridClock(self.context, time, self.now + self.is_ticking)
            return
        if isinstance(clock, GridClock) or (self.values["clock"] is None and clock.due < self.now):
            # A step of the grid runs its course, so that one that is due on the bar is not lost.
            remaining = clock.remaining(self.now) if clock.due >= self.now else 1.0
            clock = self.clock = Clock(1.0)
            clock.restart(self.now)
            if not self.unheard or self.is_ticking:
                clock.resume(self.now, remaining)
        clock.set_period(None if time is None else self.controls["time"][0] * self.sr, self.now)


_LEVEL = ("guard", "loudness")
_LEVELLING = frozenset({*_LEVEL, GUARDED, "mul"})
_PLACE_IN_TIME = (
    "automaton", "now", "beat", "last_tick", "unheard", "started", "stepped", "ended",
    "is_lead", "is_ticking", "_measured", "_last_gap",
)  # fmt: skip
