"""SpectralConway (McLaughlin and Tremblay, 2010): analysis, a world of partials, resynthesis."""

from collections.abc import Collection
from typing import Any

from pyoca import checks
from pyoca.automata import state
from pyoca.automata.world import ALIVE, DEAD, PHRASE, UNUSED, SpectralWorld
from pyoca.engine.base import Engine, GenerationEvent, Inputs, Values
from pyoca.engine.changes import AUTOMATON
from pyoca.instruments.conway.resynthesis import Resynthesis
from pyoca.instruments.conway.seeding import Seeder
from pyoca.instruments.conway.spec import SPEC
from pyoca.jit import Floats

_RULE = ("interval", "low", "high", "birth", "neighbourhood", "harmonics", "tolerance")


class ConwayEngine(Engine):
    spec = SPEC
    automaton: SpectralWorld

    def __init__(self, values: Values, sr: float, streams: int = 1) -> None:
        self._parts: list[Resynthesis] = []
        super().__init__(values, sr, streams)

    @property
    def width(self) -> int:
        return int(self.settings["size"])

    def reset(self) -> None:
        super().reset()
        self.automaton.clear()
        self._seeder.clear()
        self.refresh()

    def sow(self, pairs: Floats) -> None:
        self.automaton._sow(pairs)
        self._forget()
        self.refresh()

    def check_cell(self, index: Any, value: Any) -> tuple[int, bool]:
        slot = checks.integer("index", index, -self.width, self.width - 1)
        return slot % self.width, checks.flag("state", value)

    def set_cell(self, slot: int, alive: bool) -> None:
        """A slot that was never seeded has no frequency, and stays as it is."""
        states = self.automaton._states
        if slot < states.size and states[slot] != UNUSED:
            states[slot] = ALIVE if alive else DEAD
            self._forget()
            self.refresh()

    def describe(self, twin: SpectralWorld) -> Values:
        return state.describe_world(twin)

    def prepare_restore(self, values: Values, data: Values) -> Values:
        values = {"size": self.settings["size"], **values}
        return self.prepare({**values, AUTOMATON: state.rebuild_world(data, values["size"])})

    def refresh(self) -> None:
        self._hear()  # a seed sounds at once, whether or not a clock has ticked
        self._emit("level", self.levels)

    def _derive(self, changes: Values, values: Values) -> Values:
        if AUTOMATON in values:
            return {}
        return {AUTOMATON: SpectralWorld(values["size"], low=values["low"], high=values["high"])}

    def _changed(self, names: Collection[str]) -> None:
        world = self.automaton = self.values[AUTOMATON]
        if not self._parts:
            self._parts = [Resynthesis(world.size, self.sr) for _ in range(self.streams)]
            self._seeder = Seeder(self.sr, self.values, self.controls)
        for name in _RULE:
            if name in names or AUTOMATON in names:
                control = self.controls.get(name)
                setattr(world, name, control[0] if control else self.values[name])
                self._history.clear()
        if "rate" in names:
            self._seeder.set_rate(self.now)
        if world.size != self.values["size"]:
            world._resize(self.values["size"])
        if "size" in names:
            self.refresh()

    def _evolve(self) -> None:
        world = self.automaton
        world.evolve()
        still = not world._living or (self._history and self._history[-1] == hash(world._living))
        spent = still or world.generation % PHRASE == 0  # an ostinato lasts until its phrase ends
        if world._used and self._stalls(world._living) and spent and self.values["rekindle"]:
            world._rekindle()
            self._forget()

    def _hear(self) -> None:
        self.levels = self.automaton.levels
        for part in self._parts:
            part.follow(self.automaton)

    def _base(self, stream: int) -> float:
        return float(2 ** (self.controls["transpose"][stream] / 12))

    def event(self) -> GenerationEvent:
        voices = self._parts[0].voices(self.automaton, self._base(0))
        return super().event()._replace(voices=voices)

    def _trigger(self) -> None:
        self._seeder.cue(self.now)

    def _room(self) -> int:
        return self._seeder.room(self.now)

    def _sound(self, out: Floats, span: slice, inputs: Inputs) -> None:
        for stream, part in enumerate(self._parts):
            part.render(out[stream, span], self._base(stream), self.controls["smooth"][stream])
            if part.is_waiting:
                part.follow(self.automaton)
        self.now += span.stop - span.start
        for pairs in self._seeder.hear(inputs["input"][0, span], self.now):
            self.sow(pairs)
