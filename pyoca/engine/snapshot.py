"""An instrument's settings, cells, place in time and sound as JSON data, and back."""

import json
import os
import zlib
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pyoca import checks
from pyoca.engine import migrations, state
from pyoca.engine.base import VOICE_AUTOMATA, Engine
from pyoca.engine.changes import AUTOMATON, TOWARD, Change, Quantize
from pyoca.engine.gain import GUARDED
from pyoca.engine.planner import Planner
from pyoca.engine.renderer import Renderer
from pyoca.engine.stalls import LONGEST_CYCLE, StallWatch
from pyoca.engine.values import Values
from pyoca.formats.paths import names_file
from pyoca.formats.snapshots import pack, packed_shape, unpack


class _NotData(Exception):
    pass


def _data(value: Any) -> Any:
    value = checks.plain(value)
    if isinstance(value, list | tuple | range):
        return [_data(item) for item in value]
    if isinstance(value, dict):
        return {key: _data(item) for key, item in value.items()}
    if isinstance(value, os.PathLike | str):
        return str(os.fspath(value))
    if value is None or isinstance(value, bool | float):
        return value
    if isinstance(value, int):
        return int(value)
    raise _NotData


def capture(engines: list[Engine]) -> Callable[[], Values]:
    """Quickly copy the state, between two blocks. The result writes it out at leisure."""
    spec, values = engines[0].spec, engines[0].values
    first, *others = [_capture_voice(engine) for engine in engines]

    def write() -> Values:
        parameters = {}
        for name, parameter in spec.parameters.items():
            try:
                if parameter.is_textual:
                    parameters[name] = _data(values[name])
            except _NotData:
                continue  # signals, tables, functions and automata belong to the patch
        if names_file(parameters.get("scale")):  # the tuning outlives its file
            parameters["scale"] = {"cents": (values["_scale"][1:] * 100).tolist()}
        head = {"format": migrations.FORMAT, "kind": spec.kind, "parameters": parameters}
        poly = {"voices": [voice() for voice in others]} if others else {}
        return {**head, "guarded": values[GUARDED], **first(), **poly}

    return write


def _capture_voice(engine: Engine) -> Callable[[], Values]:
    twin, values = engine.automaton._fork(), engine.present_values()
    sound = state.copied(_state(engine))
    describe, layout = engine.describe, _layout(engine)
    position = {
        "beat": engine.beat,
        "heard": not engine.unheard,
        "remaining": round(engine.clock.remaining(engine.now), 12),
        "history": [str(mark) for mark in engine.stalls.history],
        "stalled": engine.stalls.is_stalled,
        "since": engine.now - engine.last_tick,
        "pending": engine.stepped,
    }

    def write() -> Values:
        parts = {
            n: pack(part) if isinstance(part, np.ndarray) else part for n, part in sound.items()
        }
        sealed = {"seal": _seal(layout, parts), **parts}
        return {"automaton": describe(twin, values), "position": position, "sound": sealed}

    return write


def _state(engine: Engine) -> Values:
    return {**engine.state(), **state.gather(engine.output, ["leveller"])}


def _layout(engine: Engine) -> Any:
    return float(engine.sr), engine.out.shape[0], engine.streams, engine.layout(engine.values)


def _seal(layout: Any, parts: Values) -> int:
    """Kernels trust this state, so it is used only untouched, and only where it fits."""
    return zlib.crc32(f"{layout!r}{json.dumps(parts, sort_keys=True)}".encode())


def _stored_sound(engine: Engine, sealed: Any) -> Values | None:
    """None if it does not fit. The sound then grows from the cells, as after any change."""
    if not isinstance(sealed, dict):
        return None
    parts, live = {name: part for name, part in sealed.items() if name != "seal"}, _state(engine)
    arrays = {name: part for name, part in live.items() if isinstance(part, np.ndarray)}
    if sealed.get("seal") != _seal(_layout(engine), parts) or parts.keys() != live.keys():
        return None
    if any(packed_shape(parts[name]) != array.shape for name, array in arrays.items()):
        return None
    return parts | {name: unpack(parts[name], array, name) for name, array in arrays.items()}


def _resumer(engine: Engine, data: Any) -> Callable[[Engine], None]:
    position, sound = data["position"], _stored_sound(engine, data.get("sound"))
    beat = checks.integer("beat", position["beat"], -1, 2**53)
    since = checks.integer("since", position.get("since", 0), 0, 2**53)
    heard, stalled = (checks.flag(name, position[name]) for name in ("heard", "stalled"))
    pending = checks.flag("pending", position.get("pending", False))
    remaining = checks.number("remaining", position["remaining"], 0, 1)
    history = [checks.integer("history", mark) for mark in position["history"][-LONGEST_CYCLE:]]

    def resume(engine: Engine) -> None:
        """An instrument that is already playing keeps its pulse."""
        engine.beat, engine.unheard, engine.ended = beat, not heard, False
        engine.stalls, engine.stepped = StallWatch(history, stalled), pending
        if heard and not engine.clock.has_ticked:
            engine.clock.resume(engine.now, remaining)
        engine.last_tick = engine.last_tick if engine.started else engine.now - since
        engine.started |= heard
        engine.refresh()
        if sound is not None:
            engine.resume(sound)
            state.write_back(sound, state.gather(engine.output, ["leveller"]))

    return resume


def _resume(renderer: Renderer, resumers: list[Callable[[Engine], None]]) -> None:
    for engine, resume in zip(renderer.engines, resumers, strict=True):
        resume(engine)


def restoring(
    planner: Planner, renderer: Renderer, data: Any, quantize: Quantize, fade: float
) -> Change:
    """The change that brings back a snapshot. A bad one raises, and nothing has changed."""
    spec, engine, count = planner.spec, type(renderer.engines[0]), len(renderer.engines)
    migrations.check_header(spec, data)
    try:
        data = migrations.upgraded(spec, data, planner.is_stored)
        stored = spec.check(data["parameters"])
        changes = {name: value for name, value in stored.items() if not spec.parameters[name].fixed}
        voices = [data, *data.get("voices", [])]
        voices = [voices[voice % len(voices)] for voice in range(count)]
        staged, *others = (
            engine.plan_restore(changes, {**planner.settings, **changes}, voice["automaton"])
            for voice in voices
        )
        staged[VOICE_AUTOMATA] = [other[AUTOMATON] for other in others]
        if staged.get(TOWARD):
            staged[TOWARD] += tuple(other[TOWARD][0] for other in others)
        staged[GUARDED] = checks.flag("guarded", data["guarded"])
        change = planner.plan(changes, staged, quantize, fade, is_whole=True)
        resumers = list(map(_resumer, change.successors, voices))
    except KeyError as error:
        raise ValueError(f"the snapshot is damaged: it lacks {error}") from None
    except (TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
        raise ValueError(f"the snapshot cannot be restored: {error}") from None
    for successor in change.successors:  # its stored input does not join the present one
        successor.warm_up = 2 * engine.latency_of(successor.values)
    change.action = partial(_resume, renderer, resumers)
    planner.commit(change)
    return change
