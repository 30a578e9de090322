"""What every instrument is as a PyoObject."""

import inspect
import sys
import warnings
from collections.abc import Callable
from difflib import get_close_matches
from functools import partial
from typing import Any, ClassVar, Self

import pyo

from pyoca import checks
from pyoca.engine import registry, rule_verbs
from pyoca.engine.base import Engine
from pyoca.engine.changes import Change
from pyoca.engine.events import GenerationEvent
from pyoca.engine.planner import read_fade, read_quantize
from pyoca.engine.player import Player
from pyoca.engine.spec import Spec
from pyoca.engine.tempo import grid
from pyoca.engine.values import Signal, Values, given
from pyoca.formats.paths import PathLike, file_error
from pyoca.formats.snapshots import read_snapshot, write_snapshot
from pyoca.objects import accessors, adapt, batch, housekeeping, nodes, stage, transport
from pyoca.objects.bridge import Bridge
from pyoca.objects.replacement import Replacement

Control = Any  # a number, a PyoObject, or a list of them
Quantize = int | str
Fade = float | str

_ALIKE = 0.75  # an attribute that is less like a parameter's name is the user's own
_REPLACED = "this object has been replaced by another named {!r}, so nobody hears this change"


class Instrument(pyo.PyoObject):  # type: ignore[misc]
    """Each parameter that `engine` declares becomes an argument, a property and a `setX` method."""

    engine: ClassVar[type[Engine]]
    _bridge_class: ClassVar[type[Bridge]] = Bridge
    _engine_class: ClassVar[type[Engine]]
    _spec: ClassVar[Spec]
    _bridge: Bridge
    _lost_name: str | None = None  # once another object has taken it

    def __init_subclass__(cls) -> None:
        engine = vars(cls).get("engine")
        if isinstance(engine, type) and issubclass(engine, Engine):
            cls._spec, cls._engine_class = engine.spec, engine
            accessors.install(cls, cls._spec)
            registry.register(cls._spec, cls)

    def _build(self, arguments: dict[str, Any]) -> None:
        """Takes a constructor's `locals()`."""
        super().__init__()
        housekeeping.sweep()
        name, server = arguments["name"], transport.find_server()
        if name is not None and not (isinstance(name, str) and name):
            raise TypeError(checks.refusal("name", "a word", name))
        values = {key: arguments[key] for key in self._spec.parameters}
        sr, size = server.getSamplingRate(), server.getBufferSize()
        is_poly = checks.flag("poly", values.get("poly", False))
        player = Player(self._engine_class, self._adapt(values, sr, is_poly), sr, size, grid)
        with stage.naming:
            if name and (old := stage.holder(name, server)) is not None:
                self._replace(old, player, name)
            else:
                self._take(self._bridge_class(player, server))
            if name:
                stage.named[name] = self
        self.name = getattr(self, "name", None) if name is None else name
        self._bridge.start()

    def _take(self, bridge: Bridge) -> None:
        assert bridge.outlet
        self._bridge, self._base_objs = bridge, bridge.outlet.scanners[: bridge.player.streams]

    def _replace(self, old: "Instrument", player: Player, name: str) -> None:
        server, mark = old._bridge.server, nodes.constant()
        self._take(self._bridge_class(player, server, old._bridge.outlet))
        streams = nodes.streams(server)
        own = streams[streams.index(mark._getStream()) + 1 :]
        shared = {id(node._getStream()) for node in self._base_objs}
        Replacement(old._bridge, self._bridge, old, [s for s in own if id(s) not in shared])
        for node in [*self._base_objs, *self._bridge.spare, *self._bridge.helpers]:
            if not (node._getStream().isPlaying() or node in self._bridge.own_nodes):
                node.play()
        old._lost_name, old._base_objs = name, [nodes.constant() for _ in old._base_objs]

    @property
    def _heir(self) -> "Instrument | None":
        """The object that now plays in its place."""
        return stage.named.get(self._lost_name) if self._lost_name else None

    @property
    def _base_players(self) -> list[nodes.Node]:
        """pyo plays and stops these with the outputs."""
        return [] if self._lost_name else self._bridge.helpers

    @_base_players.setter
    def _base_players(self, _: None) -> None:
        pass

    def __del__(self, is_exiting: Callable[[], bool] = sys.is_finalizing) -> None:
        if (bridge := vars(self).get("_bridge")) and not is_exiting():
            self.__dict__.clear()  # now, so that the bridge can tell who else holds its streams
            bridge.abandon()

    @classmethod
    def preset(cls, name: str | None = None, /, *inputs: Any, **overrides: Any) -> Self:
        """Start from a named preset. `pyoca presets` lists them.

        After the preset's name, `name=` is the object's own.
        """
        name = overrides.pop("name", None) if name is None else name
        named = list(inspect.signature(cls).parameters)[: len(inputs)]
        for key in overrides.keys() - {"name"}:
            cls._spec.parameter(key)
        return cls(**cls._spec.preset(name, dict(zip(named, inputs, strict=True), **overrides)))

    def change(
        self, quantize: Quantize = 0, *, preset: str | None = None, fade: Fade = 0, **values: Any
    ) -> Self:
        """Set several parameters as one: all of them, or none if one is refused.

        Args:
            quantize: When it happens. 0 is now, and a note value such as "bar" is the next of
                those. With 1 it is the next generation, and with 8 the next of generations 8,
                16, 24 and so on, counted from the start or the last `reset`.
            preset: Take a preset's settings, under `values`.
            fade: Seconds or a note value, over which numbers glide and the rest crossfades.
        """
        if preset is not None:  # it also ends the glides that `set` began
            own = self._spec.defaults | self._spec.preset(preset, values)
            gliding = [
                name for name, glide in self._signal_dict.items() if self._get(name) is glide
            ]
            values = {name: own[name] for name in gliding} | values
        return self._change(values, quantize, fade, preset=preset)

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
        return self._bridge.player.automaton

    def step(self) -> Self:
        """Advance one generation, now."""
        return self._do(self._bridge.player.renderer.step)

    def reset(self) -> Self:
        """Go back to the first generation."""
        return self._each(lambda engine: engine.reset())

    def mutate(self, amount: float = 0.1, *, quantize: Quantize = 0, fade: Fade = 0) -> Self:
        """Take a lively rule that differs from this one in about `amount` of its entries."""
        return self._change(rule_verbs.mutating(amount), quantize, fade)

    def undo(self, *, quantize: Quantize = 0, fade: Fade = 0) -> Self:
        """Go back to the rule before this one, and to the cells as it left them."""
        return self._change(rule_verbs.undoing(), quantize, fade)

    def setCell(self, index: int | tuple[int, int], state: float) -> Self:
        """Set one cell. On a grid, `index` may be (row, column)."""
        return self._send(self._bridge.player.set_cell, index, state)

    def snapshot(self) -> dict[str, Any]:
        """Parameters, cells and sound, as JSON data. Signals and functions are left out."""
        return self._bridge.ask(self._bridge.player.capture)()

    def restore(self, data: dict[str, Any], *, quantize: Quantize = 0, fade: Fade = 0) -> Self:
        """Go on from a snapshot. A damaged one is refused, and changes nothing."""
        return self._send(self._bridge.player.restore, data, quantize, fade)

    def save(self, path: PathLike) -> None:
        """Write a snapshot to a JSON file, whole or not at all."""
        write_snapshot(path, self.snapshot())

    def load(self, path: PathLike, *, quantize: Quantize = 0, fade: Fade = 0) -> Self:
        """Restore a snapshot from a file."""
        read_quantize(quantize), read_fade(fade)  # their errors are not the file's
        data = read_snapshot(path)
        try:
            return self.restore(data, quantize=quantize, fade=fade)
        except ValueError as error:
            raise file_error(path, str(error)) from None

    def play(self, dur: Any = 0, delay: Any = 0) -> Self:
        """Start, without sending it to the speakers."""
        self._bridge.player.renderer.wake()
        super().play(dur, delay)
        return self._resume()

    def out(self, chnl: Any = 0, inc: int = 1, dur: Any = 0, delay: Any = 0) -> Self:
        """Start, and send it to the speakers from number `chnl` on."""
        self._bridge.player.renderer.wake()
        super().out(chnl, inc, dur, delay)
        return self._resume()

    def stop(self, wait: float = 0) -> Self:
        """Stop, at once or after `wait` seconds."""
        super().stop(wait)
        for node in self._bridge.spare:
            node.stop(wait)
        return self

    def setSub(self, x: Any) -> None:
        """Subtract `x` from the output, in place of `add`."""
        self._invert("add", x, lambda number: -number)

    def setDiv(self, x: Any) -> None:
        """Divide the output by `x`, in place of `mul`."""
        self._invert("mul", x, lambda number: 1 / number if number else 1.0)

    def ctrl(
        self, map_list: Any = None, title: str | None = None, wxnoserver: bool = False
    ) -> None:
        """Open sliders for the continuous parameters."""
        self._map_list = accessors.sliders(self, self._spec)
        super().ctrl(map_list, title, wxnoserver)

    def __getitem__(self, index: Any) -> Any:
        """A stream by its number, or an extra one by its name, such as "trig"."""
        if isinstance(index, str):
            return pyo.Dummy(self._bridge.extra(index))
        return super().__getitem__(index)

    def __setattr__(self, name: str, value: Any) -> None:
        if not (name.startswith("_") or name in self._spec.parameters or name in vars(self)):
            self._warn_of_a_slip(name)
        super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        """pyo takes this for the list of parameters, but would miss the keyword-only ones."""
        return list(self._spec.parameters)

    def __repr__(self) -> str:
        if "_bridge" not in vars(self):
            return f"<{type(self).__name__}, not built>"
        return accessors.describe(self._spec, self._bridge.player.settings, self._cells_text())

    def _cells_text(self) -> str:
        return str(self.automaton)

    def _repr_png_(self) -> Any:
        return self.automaton._repr_png_()

    def _get(self, name: str) -> Any:
        value = given(self._bridge.player.settings[name])
        return int(value) if isinstance(value, checks.DefaultSize) else value

    def _resume(self) -> Self:
        """An inherited output that is playing stays on its speaker, since leaving would click."""
        for node in self._bridge.spare:
            if not node._getStream().isPlaying():
                node.play()
        self._bridge.resume()
        return self

    def _warn_of_a_slip(self, name: str) -> None:
        kind = type(self).__name__
        if inspect.isfunction(getattr(type(self), name, None)):
            warnings.warn(f"{kind}.{name} is a method: call it, as in {name}(...)", stacklevel=3)
        elif name != "name" and not hasattr(type(self), name):
            for close in get_close_matches(name.lower(), self._spec.parameters, 1, _ALIKE):
                message = f"{kind} has no parameter {name!r} (did you mean {close!r}?)"
                warnings.warn(message, stacklevel=3)

    def _adapt(self, values: Values, sr: float, is_poly: bool) -> Values:
        spec = self._spec
        return {n: adapt.adapt(spec.parameter(n), v, sr, is_poly) for n, v in values.items()}

    def _change(self, values: Values, quantize: Quantize = 0, fade: Fade = 0, **more: Any) -> Self:
        player = self._bridge.player
        adapted = self._adapt(values, player.sr, bool(player.settings.get("poly")))
        return self._send(player.change, adapted, quantize, fade, **more)

    def _invert(self, name: str, x: Any, invert: Callable[[float], float]) -> None:
        parameter = self._spec.parameters[name]
        value = parameter.check(adapt.adapt(parameter, x, self._bridge.player.sr))
        if isinstance(value, Signal):
            read = value.latest
            value = adapt.Inverse(
                value.source, value.channels, lambda: list(map(invert, read())), value.nodes
            )
        else:
            value = list(map(invert, value)) if isinstance(value, list) else invert(value)
        self._send(self._bridge.player.change, {name: value})

    def _send(self, change: Callable[..., object], *arguments: Any, **more: Any) -> Self:
        """Call one of the player's methods that make a change."""
        if self._lost_name:
            warnings.warn(_REPLACED.format(self._lost_name), stacklevel=4)
        change(*arguments, **more, gate=batch.gate())
        self._bridge.deliver()
        return self

    def _do(self, action: Callable[[], object]) -> Self:
        self._bridge.post(Change(action=action))
        return self

    def _each(self, action: Callable[[Any], object]) -> Self:
        """Do something to each engine, between two blocks."""
        return self._do(partial(self._bridge.player.renderer.each, action))

    def _watch(self, watcher: Callable[[GenerationEvent], object]) -> None:
        """`watcher` is called on the audio thread at each generation."""
        player = self._bridge.player
        player.watchers = (*player.watchers, watcher)

    def _unwatch(self, watcher: Callable[[GenerationEvent], object]) -> None:
        player = self._bridge.player
        player.watchers = tuple(other for other in player.watchers if other != watcher)
