"""SpectralConway (McLaughlin and Tremblay, 2010): analysis, a world of partials, resynthesis."""

from collections.abc import Collection
from typing import Any, ClassVar, Self

from pyoca import arrays, checks
from pyoca.automata import state
from pyoca.automata.world import ALIVE, DEAD, PHRASE, UNUSED, SpectralWorld
from pyoca.dsp import space
from pyoca.dsp.level import pole
from pyoca.engine.base import Engine
from pyoca.engine.changes import AUTOMATON
from pyoca.engine.clock import NEVER
from pyoca.engine.events import PARTIAL_STREAMS, AuxStream, GenerationEvent
from pyoca.engine.state import gather, write_back
from pyoca.engine.values import Values
from pyoca.instruments.conway.resynthesis import Resynthesis
from pyoca.instruments.conway.seeding import Seeder
from pyoca.instruments.conway.spec import SPEC
from pyoca.jit import Floats

_RULE = ("interval", "low", "high", "birth", "neighbourhood", "harmonics", "tolerance")
_PATIENCE = 0.005  # seconds between looks for an oscillator that has fallen silent


class ConwayEngine(Engine):
    spec = SPEC
    kept: ClassVar[tuple[str, ...]] = ("_parts", "_listener")
    rule_parameters: ClassVar[tuple[str, ...]] = (*_RULE, "size")
    aux_streams: ClassVar[dict[str, AuxStream]] = Engine.aux_streams | PARTIAL_STREAMS
    automaton: SpectralWorld

    @classmethod
    def plan_automaton(cls, changes: Values, values: Values) -> Values:
        if AUTOMATON in values:
            return {}
        return {AUTOMATON: SpectralWorld(values["size"], low=values["low"], high=values["high"])}

    @classmethod
    def plan_restore(cls, changes: Values, values: Values, data: Values) -> Values:
        return {"size": values["size"], AUTOMATON: state.rebuild_world(data, values["size"])}

    @classmethod
    def describe(cls, automaton: SpectralWorld, values: Values) -> Values:
        return state.describe_world(automaton)

    @classmethod
    def check_cell(cls, index: Any, value: Any, values: Values) -> tuple[int, bool]:
        size = values["size"]
        return checks.integer("index", index, -size, size - 1) % size, checks.flag("state", value)

    @classmethod
    def width_of(cls, values: Values) -> int:
        return int(values["size"])

    def build(self) -> None:
        self._parts = [Resynthesis(self.width, self.sr, self.rows(i)) for i in range(self.streams)]
        self._seeder = Seeder(self.sr, self.input("input"))
        self._listener = self._seeder.listener
        self.units += [part.bank for part in self._parts]
        self.sensors.append(self._listener)
        self._world_is_own = False  # until then, another engine may be playing it

    def update(self, names: Collection[str]) -> None:
        controls = self.controls
        for stream, part in enumerate(self._parts):
            part.bank.base = self._base(stream)
            part.bank.smooth = pole(controls["smooth"][stream], self.sr)
        self._listener.floor = 10 ** (controls["threshold"][0] / 20)
        if not self._world_is_own:
            return
        world = self.automaton
        for name in _RULE:
            value = controls[name][0] if name in controls else self.values[name]
            if name in names and value != getattr(world, name):
                setattr(world, name, value)
                self.stalls.history.clear()
        if "rate" in names:
            self._seeder.set_rate(controls["rate"][0], self.now)
        if world.size != self.width:
            world._resize(self.width)
        if "size" in names or "spread" in names:
            self.refresh()
        self._plan_waking()

    def take_automaton(self, new: SpectralWorld) -> None:
        self.automaton, self._world_is_own = new, True
        self.update(self.values)

    def take_over(self, old: Self) -> None:
        self._world_is_own = True
        self._seeder, old._seeder = old._seeder, self._seeder
        self._listener, old._listener = old._listener, self._listener
        self.sensors[:] = [self._listener]
        if old.width == self.width:
            write_back(gather(old, ["_parts"]), gather(self, ["_parts"]))

    def state(self) -> Values:
        return {**super().state(), "plans": self._seeder.plans(self.now)}

    def resume(self, saved: Values) -> None:
        super().resume(saved)
        self._seeder.resume(saved["plans"], self.now)
        self._plan_waking()

    def reset(self) -> None:
        super().reset()
        self.automaton.clear()
        self._seeder.clear()
        self.refresh()

    def seed(self, pairs: Floats) -> None:
        """The performer's own partials, which give combination tones as heard ones do."""
        self._seeder.note_seeds(self, pairs)
        self.sow(pairs)

    def sow(self, pairs: Floats) -> None:
        self.automaton._sow(pairs)
        self.stalls.forget()
        self.refresh()

    def set_cell(self, index: int, value: bool) -> None:
        """A slot that was never seeded has no frequency, and stays as it is."""
        states = self.automaton._states
        if index < states.size and states[index] != UNUSED:
            states[index] = ALIVE if value else DEAD
            self.stalls.forget()
            self.refresh()

    def refresh(self) -> None:
        self.hear(self.read_levels())  # a seed sounds at once, whether or not a clock has ticked
        self.emit("level", self.levels)

    def evolve(self) -> None:
        world, history = self.automaton, self.stalls.history
        world.evolve()
        still = not world._living or (history and history[-1] == hash(world._living))
        spent = still or world.generation % PHRASE == 0  # an ostinato lasts until its phrase ends
        if world._used and self.has_stalled(world._living) and spent and self.values["rekindle"]:
            world._rekindle()
            self.stalls.forget()

    def read_levels(self) -> Floats:
        self.levels = self.automaton.levels
        return self.levels

    def hear(self, levels: Floats) -> None:
        if self.channels > 1:  # a short seed must fill the ring too
            seeded = self.places[: self.automaton._used]
            space.place(self.controls["spread"][0], self.channels, seeded)
        for part in self._parts:
            part.follow(self.automaton, self.places)
        self._plan_waking()

    def sense(self) -> None:
        if self.values["attacks"]:
            self._seeder.note_attacks(self.context.block_start)
            self._plan_waking()

    def trigger(self) -> None:
        self._seeder.cue(self)
        self._plan_waking()

    def wake(self) -> None:
        for pairs in self._seeder.work(self):
            self.sow(pairs)
        if any(part.is_waiting for part in self._parts):
            self.hear(self.levels)
        self._plan_waking()

    def current(self, stream: str) -> Floats:
        part = self._parts[0]
        if stream == "freq":
            return arrays.scaled(part.of_slots(part.bank.present_ratios), self._base(0))
        return part.of_slots(part.bank.present_amplitudes) if stream == "amp" else self.levels

    def event(self) -> GenerationEvent:
        voices = self._parts[0].voices(self.automaton, self._base(0))
        return super().event()._replace(voices=voices)

    def _base(self, stream: int) -> float:
        return float(2 ** (self.controls["transpose"][stream] / 12))

    def _plan_waking(self) -> None:
        is_waiting = any(part.is_waiting for part in self._parts)
        again = self.now + round(_PATIENCE * self.sr) if is_waiting else NEVER
        self.wake_at = min(self._seeder.due, again)
