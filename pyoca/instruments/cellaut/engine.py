"""The sequencer of Lewis and Dannenberg: each generation is a chord."""

import math
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np

from pyoca import arrays, chance, checks
from pyoca.automata.base import Automaton
from pyoca.automata.combined import Scan
from pyoca.dsp.level import pole
from pyoca.dsp.units import Chain
from pyoca.engine import tuning
from pyoca.engine.base import ONE, Engine
from pyoca.engine.changes import AUTOMATON, TOWARD
from pyoca.engine.events import AuxStream, GenerationEvent
from pyoca.engine.evolving import AutomatonEngine
from pyoca.engine.values import Values
from pyoca.instruments.cellaut import patterns, playhead
from pyoca.instruments.cellaut.dispatcher import Dispatcher
from pyoca.instruments.cellaut.notes import DRUM, HOST, Note
from pyoca.instruments.cellaut.part import Part
from pyoca.instruments.cellaut.sounds import Sounds
from pyoca.instruments.cellaut.spec import DYNAMICS, NOTES, PICKS, SPEC
from pyoca.jit import Floats, kernel

_HIGHEST_MIDI = 127
_PIANO_GAIN = 0.6
_TUNING = frozenset({"sounds", "scale", "root"})


@kernel("void(f8[::1], f8[::1], f8)", allocates=False)
def _transpose(pitches: Floats, kinds: Floats, semitones: float) -> None:
    for i in range(pitches.size):
        pitches[i] += semitones * (kinds[i] != DRUM)


@dataclass(frozen=True)
class _Layout:
    """A snapshot fits whatever `combine` is, so its text leaves that out."""

    width: int
    combine: Any = field(repr=False)


class CellAutEngine(AutomatonEngine):
    """A generation plans notes with their samples, and the units then play the whole block."""

    spec = SPEC
    voices_parameter = "sounds"
    rule_parameters = (*AutomatonEngine.rule_parameters, "steps")
    cuts_blocks = False
    shortest_fade, fade_in = 0.004, 0.0  # or the first notes would lose their attack
    aux_streams: ClassVar[dict[str, AuxStream]] = {
        **Engine.aux_streams,
        "pitch": AuxStream(per_cell=True, held=True),
        "freq": AuxStream(per_cell=True, held=True),
        "gate": AuxStream(per_cell=True, held=True),
        "end": AuxStream(per_cell=False, held=False),
    }

    # For the caller's thread.

    @classmethod
    def plan_cells(cls, changes: Values, values: Values) -> Values:
        return patterns.plan(changes, values, super().plan_cells)

    @classmethod
    def plan_restore(cls, changes: Values, values: Values, data: Values) -> Values:
        planned = super().plan_restore(changes, values, data)
        for automaton in (planned[AUTOMATON], *planned[TOWARD]):
            patterns.check(automaton, values["steps"])
        return {**planned, "_steps": values["steps"]}

    @classmethod
    def check_cell(cls, index: Any, value: Any, values: Values) -> tuple[Any, Any]:
        if (steps := values.get("_steps")) and checks.is_sequence(index) and len(index) == 2:
            row, step = (
                checks.integer("index", i, -count, count - 1) % count
                for i, count in zip(index, (cls.width_of(values), steps), strict=True)
            )
            index = playhead.cell_at(values[AUTOMATON], row, step, cls.width_of(values), steps)
        return super().check_cell(index, value, values)

    @classmethod
    def derive(cls, changes: Values, values: Values, sr: float) -> Values:
        derived: Values = {}
        if "scale" in changes:
            derived["_scale"] = tuning.degrees(changes["scale"])
        if "sounds" in changes:
            derived["_sounds"] = Sounds(changes["sounds"], sr)
        return derived

    @classmethod
    def width_of(cls, values: Values) -> int:
        return patterns.rows_of(values[AUTOMATON], values.get("_steps"), values["sounds"])

    @classmethod
    def layout(cls, values: Values) -> Hashable:
        return _Layout(cls.width_of(values), values["combine"])

    def build(self) -> None:
        self.pitches, self.kinds = np.zeros((2, self.width))
        self.parts = [Part(self.pitches, self.kinds, i, self.sr) for i in range(self.streams)]
        self.dispatcher = Dispatcher(self.parts, self.sr)
        self.steps: int | None = self.values.get("_steps")
        self.position = -1  # of the last step, counted from the beginning of a bar
        self._step: int | None = None
        self._heard = self.levels
        self._chord: list[Note] = []
        self._sounds: list[Sounds] = []  # those that voices may be playing, the present ones last
        self._combine, units = self.values["combine"], []
        for stream, part in enumerate(self.parts):
            units += part.connect(self.rows(stream), self._combine == "sum")
            units += [part.centre] if self._combine == "product" else []
        self._chain = Chain(units)
        self.units = [] if callable(self._combine) else units

    # For the audio thread.

    @property
    def is_sounding(self) -> bool:
        return any(part.voices.count or part.sequencer.count for part in self.parts)

    def update(self, names: Collection[str]) -> None:
        values, controls = self.values, self.controls
        if "sounds" in names:
            self._take_sounds(values["_sounds"])
        if not _TUNING.isdisjoint(names):
            tuning.climb(values["_scale"], values["root"], _HIGHEST_MIDI, self.pitches)
            tuning.repeat(values["_sounds"].pitches, self.pitches)
            tuning.repeat(values["_sounds"].kinds, self.kinds)
        largest_chord = min(self.width, values["polyphony"]) if values["pick"] == "all" else 1
        for stream, part in enumerate(self.parts):
            chord, sequencer, voices = part.chord, part.sequencer, part.voices
            chord.notes, chord.pick = NOTES.index(values["notes"]), PICKS.index(values["pick"])
            chord.dynamics = DYNAMICS.index(values["dynamics"])
            chord.key = chance.key(values["seed"], -2)  # one for all, as they may be a stereo pair
            chord.chance = controls["chance"][stream]
            sequencer.steps, sequencer.polyphony = self.steps or 1, values["polyphony"]
            for name in ("velocity", "gate", "swing", "transpose"):
                setattr(sequencer, name, controls[name][stream])
            voices.attack = pole(controls["smooth"][stream], self.sr)
            voices.release = pole(controls["release"][stream], self.sr)
            voices.trim, voices.places = _PIANO_GAIN / math.sqrt(largest_chord), self.places
        if "transpose" in names or not _TUNING.isdisjoint(names):
            for name in ("pitch", "freq"):
                if name in self.context.wanted:
                    self.emit(name, self.current(name))

    def succeed(self, old: Self, changes: Values, glide: int) -> None:
        super().succeed(old, changes, glide)
        if changes.get("iterations") is not None and "init" in changes:  # a piece, from its top
            self.beat = -1

    def count(self) -> bool:
        iterations = self.values["iterations"]
        if iterations is None or self.beat + 1 < iterations:
            self.ended = False
            super().count()
            self.position = self.tick
            return True
        if not self.ended:
            self.ended = True
            self._let_go()
            self.emit("end", ONE)
        return False

    def evolve(self) -> None:
        if not self.steps or self.tick % self.steps <= self.position % self.steps:
            super().evolve()

    def levels_of(self, automaton: Automaton) -> Floats:
        values, steps = self.values, self.steps
        ghost = None if values["ghost"] is None else self.controls["ghost"][0]
        position = max(self.position, 0)
        if isinstance(automaton, Scan) and (ghost is not None or values["direction"] != "forward"):
            position, automaton = automaton.generation, automaton.automaton
            steps = automaton._cells.shape[1]
        elif not steps and (ghost is None or automaton._cells.ndim == 2):
            self._step = None
            return super().levels_of(automaton)
        step = playhead.step_at(position, steps or 1, values["direction"], values["seed"])
        self._step = step if self.steps else None
        self.levels = playhead.column(automaton, step, steps or 1, self.width, ghost)
        return self.levels

    def hear(self, levels: Floats) -> None:
        self._heard = levels

    def begin(self) -> None:
        self._play(self._heard)

    def wake(self) -> None:
        self.wake_at = self.dispatcher.tell(self)

    def sound(self, out: Floats, inputs: dict[str, Floats]) -> None:
        """Only for a `combine` function, which gets whole blocks."""
        if self.now == self.context.block_start + self.context.block:
            self._chain.run(0, self.context.block)
            for stream, part in enumerate(self.parts):
                try:
                    part.combine(self._combine)
                except Exception as error:
                    self.context.report("combine", error)
                    arrays.add_into(part.mixer.out.reshape(-1), self.rows(stream).reshape(-1), 1.0)

    def emit_hits(self) -> None:
        """They come with the notes."""

    def event(self) -> GenerationEvent:
        return super().event()._replace(notes=tuple(self._chord), step=self._step)

    def current(self, stream: str) -> Floats:
        if stream == "gate":
            if not self.dispatcher.is_telling:  # the stream is new, and the held notes will end
                self.dispatcher.start()
                self.wake_at = self.now
            return self.parts[0].gates()
        if stream not in ("pitch", "freq"):
            return self.levels
        pitches = arrays.copy(self.pitches)
        _transpose(pitches, self.kinds, self.controls["transpose"][0])
        if stream == "freq":
            tuning.to_hertz(pitches, 69, 440)
        return pitches

    def reset(self) -> None:
        super().reset()
        self._let_go()

    def halt(self) -> None:
        """Forget every note, so that none is heard when the sound starts again."""
        for part in self.parts:
            part.forget()
        self.emit("gate", arrays.zeros(self.width))

    def take_automaton(self, new: Automaton) -> None:
        old_steps, self.steps = self.steps, self.values.get("_steps")
        if self.values["_adopt"] and (old_steps or self.steps):
            self.automaton = patterns.relaid(self.automaton, old_steps, new, self.steps)
        super().take_automaton(new)

    def take_over(self, old: Self) -> None:
        old._catch_up()
        self.steps, self.position = old.steps, old.position
        self.dispatcher.host = old.dispatcher.host
        self._sounds = [*old._sounds, *self._sounds]
        for part, old_part in zip(self.parts, old.parts, strict=True):
            part.take_over(old_part)
        if old.dispatcher.is_telling:
            self.dispatcher.start()
            self.wake_at = self.now
        self.output.catch_up.done = 0  # the old engine has not yet played any of this block

    def state(self) -> Values:
        state: Values = {"position": self.position}
        for stream, part in enumerate(self.parts):
            state[f"rows.{stream}"] = part.chord.rows
            state[f"part.{stream}"] = part.state(self.now, partial(self._is_playing, stream))
        return state

    def resume(self, saved: Values) -> None:
        super().resume(saved)
        self.position = int(saved["position"])
        self.dispatcher.end_all(self)
        for stream, part in enumerate(self.parts):
            part.sequencer.now = self.context.block_start
            part.resume(saved[f"part.{stream}"], self.now, partial(self._find_sound, stream))
        self.refresh()
        self.emit("gate", self.parts[0].gates())
        if self.dispatcher.is_wanted(self):
            self.wake_at = self.now

    def _play(self, levels: Floats) -> None:
        start, period, step = self.context.block_start, self.period, self._step or 0
        is_offbeat, generation = self.position % 2 == 1, self.automaton.generation
        is_told = self.dispatcher.is_wanted(self)
        for part in self.parts:
            part.sequencer.play(
                levels, start, self.now, period, self.beat, is_offbeat, step, generation
            )
        if self.context.watchers:
            self._chord = self.dispatcher.chord()
        if is_told:
            self.wake()

    def _let_go(self) -> None:
        """End the tied notes, and treat the next generation as the first."""
        for part in self.parts:
            arrays.fill(part.chord.rows, 0.0)
            part.chord.last_picked = -1
        self._chord = []
        self._play(arrays.zeros(0))
        if self._chord:
            self.tell_watchers()

    def _catch_up(self) -> None:
        """Give the notes that have begun their voices, before the sounds are changed."""
        for part in self.parts:
            part.reach(self.now)
            part.voices.run(0, 0)

    def _take_sounds(self, sounds: Sounds) -> None:
        if self._sounds:
            self._catch_up()
        playing = {address for part in self.parts for address in part.sounding["source"].tolist()}
        self.context.discard(self._sounds)
        ringing = (old for old in self._sounds if not playing.isdisjoint(old.addresses))
        self._sounds = [*(old for old in ringing if old is not sounds), sounds]
        for part in self.parts:
            part.voices.sounds = sounds.table

    def _is_playing(self, stream: int, row: int, address: int) -> bool:
        kind, source, _ = self._sounds[-1].address(row, stream)
        return kind == HOST or source == address

    def _find_sound(self, stream: int, row: int) -> tuple[int, int, int]:
        kind, source, length = self._sounds[-1].address(row, stream)
        return kind, self.dispatcher.reopen(self, row, stream) if kind == HOST else source, length
