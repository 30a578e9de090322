"""What the five PyoObjects share."""

import inspect
from collections.abc import Callable
from typing import Any, ClassVar, Self

import pyo

from pyoca import checks
from pyoca.engine import registry, snapshot
from pyoca.engine.base import Engine, GenerationEvent
from pyoca.engine.changes import Change
from pyoca.engine.parameter import MAX_STREAMS, Parameter
from pyoca.engine.spec import Spec
from pyoca.engine.values import HostValue, given
from pyoca.formats.paths import PathLike, file_error
from pyoca.formats.snapshots import read_snapshot, write_snapshot
from pyoca.objects import accessors, adapt, housekeeping, nodes
from pyoca.objects.bridge import FADE, Bridge

Control = Any  # a number, a PyoObject, or a list of them


class Instrument(pyo.PyoObject):  # type: ignore[misc]
    """Each parameter of the class's declaration becomes a property and a `setX` method."""

    _engine_class: ClassVar[type[Engine]]
    _bridge_class: ClassVar[type[Bridge]] = Bridge
    _spec: ClassVar[Spec]

    def __init_subclass__(cls) -> None:
        if "_engine_class" in vars(cls):
            cls._spec = cls._engine_class.spec
            accessors.install(cls, cls._spec)
            registry.register(cls._spec, cls)

    def __init__(self, arguments: dict[str, Any]) -> None:
        """Takes a constructor's `locals()`."""
        values = {name: arguments[name] for name in self._spec.parameters}
        super().__init__(values["mul"], values["add"])
        housekeeping.sweep()
        server = nodes.constant().getServer()
        sr = server.getSamplingRate()
        checked = self._check(values, sr)
        streams = max(_channels(self._spec.parameter(n), value) for n, value in checked.items())
        if streams > MAX_STREAMS:
            raise ValueError(f"an object has at most {MAX_STREAMS} streams, not {streams}")
        self._bridge = self._bridge_class(self._engine_class(checked, sr, streams), server)
        self._base_objs = list(self._bridge.outputs)
        self._base_players = self._bridge.helpers
        self._bridge.start()

    def __del__(self) -> None:
        if bridge := vars(self).get("_bridge"):
            self.__dict__.clear()  # now, so that the bridge can tell who else holds its streams
            bridge.abandon()

    @classmethod
    def preset(cls, name: str, *inputs: Any, **overrides: Any) -> Self:
        """Start from a named preset. `pyoca presets` lists them."""
        named = list(inspect.signature(cls).parameters)[: len(inputs)]
        for key in overrides:
            cls._spec.parameter(key)
        return cls(**cls._spec.preset(name, dict(zip(named, inputs, strict=True), **overrides)))

    def change(self, quantize: int = 0, **values: Any) -> Self:
        """Set several parameters as one: all of them, or none if one is refused.

        Args:
            quantize: 0 is now, 1 at the next generation, and n at the next multiple of n,
                counted from the start or the last `reset`.
        """
        return self._change(values, checks.integer("quantize", quantize, 0))

    def set(self, attr: str, value: Any, port: float = 0.025, callback: Any = None) -> None:
        """Glide a continuous parameter to `value` in `port` seconds."""
        parameter = self._spec.parameter(attr)
        if parameter.form != "number":
            raise TypeError(f"{attr} is not continuous, so it cannot glide: assign it instead")
        super().set(attr, parameter.check(value), port, callback)

    @property
    def automaton(self) -> Any:
        """The automaton that is playing."""
        self._bridge.settle()
        return self._bridge.engine.automaton

    def step(self) -> Self:
        """Advance one generation, now."""
        return self._do(self._bridge.engine.step)

    def reset(self) -> Self:
        """Go back to the first generation."""
        return self._do(self._bridge.engine.reset)

    def setCell(self, index: int | tuple[int, int], state: float) -> Self:
        """Set one cell. On a grid, `index` may be (row, column)."""
        engine = self._bridge.engine
        cell = engine.check_cell(index, state)
        return self._do(lambda: engine.set_cell(*cell))

    def snapshot(self) -> dict[str, Any]:
        """Parameters, cells and random state, as JSON data. Signals and functions are left out."""
        engine = self._bridge.engine
        return self._bridge.ask(lambda: snapshot.capture(engine))()

    def restore(self, data: dict[str, Any]) -> Self:
        """Go on from a snapshot. A damaged one is refused, and changes nothing."""
        self._post(snapshot.restoring(self._bridge.engine, data))
        return self

    def save(self, path: PathLike) -> None:
        """Write a snapshot to a JSON file, whole or not at all."""
        write_snapshot(path, self.snapshot())

    def load(self, path: PathLike) -> Self:
        """Restore a snapshot from a file."""
        data = read_snapshot(path)
        try:
            return self.restore(data)
        except ValueError as error:
            raise file_error(path, str(error)) from None

    def ctrl(
        self, map_list: Any = None, title: str | None = None, wxnoserver: bool = False
    ) -> None:
        """Open sliders for the continuous parameters."""
        self._map_list = accessors.sliders(self, self._spec)
        super().ctrl(map_list, title, wxnoserver)

    def __getitem__(self, index: Any) -> Any:
        """A stream by its number, or an extra one by its name, such as "trig"."""
        if isinstance(index, str):
            return pyo.Dummy(self._bridge.lane(index))
        return super().__getitem__(index)

    def __dir__(self) -> list[str]:
        """pyo takes this for the list of parameters, but would miss the keyword-only ones."""
        return list(self._spec.parameters)

    def __repr__(self) -> str:
        if "_bridge" not in vars(self):
            return f"<{type(self).__name__}, not built>"
        return accessors.describe(self._spec, self._bridge.engine.settings, self.automaton)

    def _repr_png_(self) -> Any:
        return self.automaton._repr_png_()

    def _get(self, name: str) -> Any:
        value = given(self._bridge.engine.settings[name])
        return int(value) if isinstance(value, checks.DefaultSize) else value

    def _check(self, values: dict[str, Any], sr: float) -> dict[str, Any]:
        spec = self._spec
        return spec.check({n: adapt.adapt(spec.parameter(n), v, sr) for n, v in values.items()})

    def _change(self, values: dict[str, Any], quantize: int = 0, fade: float = 0.05) -> Self:
        engine = self._bridge.engine
        prepared = engine.prepare(self._check(values, engine.sr))
        self._post(Change({**prepared, FADE: fade}, quantize=quantize))
        return self

    def _post(self, change: Change) -> None:
        for name in change.values.keys() & {"mul", "add"}:
            setattr(self, f"_{name}", given(change.values[name]))
        self._bridge.post(change)

    def _do(self, action: Callable[[], object]) -> Self:
        self._bridge.post(Change(action=action))
        return self

    def _watch(self, watcher: Callable[[GenerationEvent], object]) -> None:
        """`watcher` is called on the audio thread at each generation."""
        self._bridge.engine.watchers += (watcher,)

    def _unwatch(self, watcher: Callable[[GenerationEvent], object]) -> None:
        engine = self._bridge.engine
        engine.watchers = tuple(other for other in engine.watchers if other != watcher)


def _channels(parameter: Parameter, value: Any) -> int:
    if parameter.name == "sounds":
        return max((s.channels for s in value or () if isinstance(s, HostValue)), default=1)
    if not parameter.spread:
        return 1
    return (
        value.channels
        if isinstance(value, HostValue)
        else len(value)
        if isinstance(value, list)
        else 1
    )
