"""All that a host needs of an instrument: make it, change it, render a block, take its events."""

import threading
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from pyoca.engine import snapshot
from pyoca.engine.base import Engine
from pyoca.engine.changes import AUTOMATON, TOWARD, Change, Gate
from pyoca.engine.context import Context
from pyoca.engine.events import GenerationEvent
from pyoca.engine.gain import GUARDED
from pyoca.engine.planner import Planner, count_streams, read_fade, read_quantize
from pyoca.engine.renderer import Renderer
from pyoca.engine.tempo import Grid, tempo
from pyoca.engine.values import Values
from pyoca.jit import Floats


class Player:
    """Any thread may make changes, and one at a time renders.

    Write the audio-rate inputs to `context.inputs`, call `render`, and take `context.events`.
    Without a `grid`, note values follow the tempo as it is now, from this player's first sample.

    Example:
        >>> player = Player(BankEngine, {"freq": 55}, sr=48_000, block=256)
        >>> player.change({"rule": 30}, quantize=4)
        >>> player.render().shape
        (1, 256)
    """

    def __init__(
        self, engine: type[Engine], values: Values, sr: float, block: int = 256,
        grid: Grid | None = None,
    ) -> None:  # fmt: skip
        self.spec, self.sr, self.engine_class = engine.spec, sr, engine
        values = self.spec.check({**self.spec.defaults, **values})
        sounds = count_streams(self.spec, values)
        self.streams: int = values.get("channels") or sounds
        self.voices = sounds if values.get("poly") else 1
        rows = {
            name: self.voices if name == "trigger" else 1 if parameter.mixed else sounds
            for name, parameter in self.spec.parameters.items()
            if parameter.audio_rate
        }
        inputs = {name: np.zeros((count, block)) for name, count in rows.items()}
        grid = grid or Grid(sr, tempo.bpm, tempo.beats)
        self.context = Context(sr, block, grid, inputs, np.zeros((self.streams, block)))
        build = partial(_build, engine, self.context, self.voices, sounds // self.voices)
        self._planner = Planner(engine, values, sr, self.voices, build)
        self._planning = threading.RLock()  # so that changes are posted in the order of planning
        self.renderer = Renderer(build(self.settings), self.context)

    def render(self) -> Floats:
        """The next block, as (streams, samples). The array is used again for the one after."""
        self.renderer.render()
        return self.context.out

    # Changes. Each is checked here, and a bad one raises and changes nothing.

    def change(
        self, values: Values, quantize: Any = 0, fade: Any = 0, *, preset: str | None = None,
        input_fade: float | None = None, gate: Gate | None = None,
    ) -> None:  # fmt: skip
        self.change_by(lambda _: values, quantize, fade, preset, input_fade, gate)

    def change_by(
        self, decide: Callable[[Values], Values], quantize: Any = 0, fade: Any = 0,
        preset: str | None = None, input_fade: float | None = None, gate: Gate | None = None,
    ) -> None:  # fmt: skip
        """Make the change that `decide` works out from the settings, with no other between."""
        timing = read_quantize(quantize), read_fade(fade)
        with self._planning:
            values = decide(self.settings)
            if preset is not None:
                values = self._planner.preset(preset, values)
            change = self._planner.change(self.spec.check(values), *timing, preset is not None)
            if input_fade is not None:
                change.input_fade = input_fade
            self.post(change, gate)

    def restore(
        self, data: Any, quantize: Any = 0, fade: Any = 0, gate: Gate | None = None
    ) -> None:
        timing = read_quantize(quantize), read_fade(fade)
        with self._planning:
            self.post(snapshot.restoring(self._planner, self.renderer, data, *timing), gate)

    def set_cell(self, index: Any, value: Any, gate: Gate | None = None) -> None:
        with self._planning:
            cell = self.engine_class.check_cell(index, value, self.settings)
            rouses = self.settings["guard"] is not None and not self.settings[GUARDED]
            action = partial(self.renderer.each, lambda engine: engine.set_cell(*cell))
            change = Change({GUARDED: True} if rouses else {}, action)
            self._planner.commit(change)
            self.post(change, gate)

    def post(self, change: Change, gate: Gate | None = None) -> None:
        change.gate = gate
        self.renderer.mailbox.posted.append(change)
        self.renderer.wake()

    def close(self) -> None:
        """It will never be used again. Signals among its values are freed here and now."""
        self.renderer.close()
        self._planner.settings = {}
        self.context.close()

    # What callers may ask.

    @property
    def settings(self) -> Values:
        return self._planner.settings

    @property
    def width(self) -> int:
        """How many levels there are, and so how many streams `["level"]` has."""
        return self.engine_class.width_of(self.settings)

    @property
    def latency(self) -> int:
        """How many samples late the sound is."""
        return self.engine_class.latency_of(self.settings)

    @property
    def size_is_given(self) -> bool:
        """If not, it follows a list of sounds or frequencies."""
        return bool(self.settings.get("_pinned", True))

    @property
    def watchers(self) -> tuple[Callable[[GenerationEvent], object], ...]:
        """They are called by whoever renders, at each generation."""
        return self.context.watchers

    @watchers.setter
    def watchers(self, watchers: Iterable[Callable[[GenerationEvent], object]]) -> None:
        self.context.watchers = tuple(watchers)

    def preset_values(self, name: str, overrides: Values) -> Values:
        """What a change to this preset would set."""
        return self._planner.preset(name, overrides)

    def planned_automata(self, changes: Mapping[str, Any]) -> list[Any]:
        """The automaton that these checked changes would put in place, and that of `toward`."""
        values = {**self.settings, **changes}
        return _automata({**values, **self.engine_class.plan_automaton(dict(changes), values)})

    def stored_automata(self, data: Values) -> list[Any]:
        """Those that a snapshot would put in place."""
        changes = self.spec.check(data["parameters"])
        values = {**self.settings, **changes}
        return _automata(self.engine_class.plan_restore(changes, values, data["automaton"]))

    # What is true between two blocks.

    @property
    def engine(self) -> Any:
        """The one that is playing now. A crossfade replaces it."""
        return self.renderer.engines[0]

    @property
    def automaton(self) -> Any:
        return self.engine.automaton

    @property
    def period(self) -> float:
        return float(self.engine.period)

    @property
    def controls(self) -> dict[str, list[float]]:
        """Each continuous parameter's present number, for each stream."""
        return self.renderer.engines[0].controls

    def has_read(self, name: str) -> bool:
        return self.renderer.engines[0].has_read(name)

    def event(self) -> GenerationEvent:
        return self.renderer.engines[0].event()

    def trigger(self, voice: int) -> None:
        """As a pulse at that voice's `trigger` would, on the next block's first sample."""
        engine = self.renderer.engines[voice]
        engine.cues.append((self.renderer.block.now, False))

    def present_levels(self) -> Floats:
        engine = self.renderer.engines[0]
        if engine.stepped or engine.unheard:  # the cells have moved on since they were last heard
            engine.refresh()
        return engine.levels

    def capture(self) -> Callable[[], Values]:
        """Quickly copy the state. The result writes it out as a snapshot, at leisure."""
        for engine in self.renderer.engines:  # its time stands still in a block with no event
            engine.now = max(engine.now, self.renderer.block.now)
        return snapshot.capture(self.renderer.engines)


def _automata(values: Values) -> list[Any]:
    return [values[AUTOMATON], *values.get(TOWARD, ())[:1]]


def _build(
    engine: type[Engine], context: Context, voices: int, streams: int, values: Values
) -> list[Engine]:
    return [engine(values, context, voice, streams) for voice in range(voices)]
