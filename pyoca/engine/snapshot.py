"""An instrument's settings, cells and place in time as JSON data, and back."""

import os
from collections.abc import Callable
from typing import Any

from pyoca import checks
from pyoca.engine.base import LONGEST_CYCLE, Engine, Values
from pyoca.engine.changes import Change
from pyoca.formats.paths import names_file

FORMAT = 1


class _NotData(Exception):
    pass


def _data(value: Any) -> Any:
    value = checks.plain(value)
    if isinstance(value, list | tuple | range):
        return [_data(item) for item in value]
    if isinstance(value, dict):
        return {key: _data(item) for key, item in value.items()}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if value is None or isinstance(value, bool | float | str):
        return value
    if isinstance(value, int):
        return int(value)
    raise _NotData


def capture(engine: Engine) -> Callable[[], Values]:
    """Quickly copy the state, between two blocks. The result writes it out at leisure."""
    values, position, twin = dict(engine.values), engine.position(), engine.automaton._fork()

    def write() -> Values:
        parameters = {}
        for name, parameter in engine.spec.parameters.items():
            try:
                if parameter.is_textual:
                    parameters[name] = _data(values[name])
            except _NotData:
                continue  # signals, tables, functions and automata belong to the patch
        if names_file(parameters.get("scale")):  # the tuning outlives its file
            parameters["scale"] = {"cents": (values["_scale"][1:] * 100).tolist()}
        return {
            "format": FORMAT,
            "kind": engine.spec.kind,
            "parameters": parameters,
            "automaton": engine.describe(twin),
            "position": position,
        }

    return write


def _check_header(engine: Engine, data: Any) -> None:
    if not isinstance(data, dict) or "format" not in data:
        raise ValueError("this is not a pyoca snapshot: it has no format")
    version = data["format"]
    if type(version) is not int or version < 1:
        raise ValueError(checks.refusal("the snapshot's format", "a whole number from 1", version))
    if version > FORMAT:
        raise ValueError(
            f"the snapshot has format {version}, and this pyoca reads up to {FORMAT}: upgrade pyoca"
        )
    if (kind := data.get("kind")) != engine.spec.kind:
        raise ValueError(checks.refusal("the snapshot's kind", repr(engine.spec.kind), kind))


def _position(data: Any) -> Values:
    history = data["history"][-LONGEST_CYCLE:]
    return {
        "beat": checks.integer("beat", data["beat"], -1, 2**53),
        "heard": checks.flag("heard", data["heard"]),
        "remaining": checks.number("remaining", data["remaining"], 0, 1),
        "history": [checks.integer("history", mark) for mark in history],
        "stalled": checks.flag("stalled", data["stalled"]),
    }


def restoring(engine: Engine, data: Any) -> Change:
    """The change that brings back a snapshot. A bad one raises, and nothing has changed."""
    _check_header(engine, data)
    try:
        position = _position(data["position"])
        values = engine.prepare_restore(engine.spec.check(data["parameters"]), data["automaton"])
    except KeyError as error:
        raise ValueError(f"the snapshot is damaged: it lacks {error}") from None
    except (TypeError, ValueError, AttributeError, IndexError, RecursionError) as error:
        raise ValueError(f"the snapshot cannot be restored: {error}") from None
    return Change(values, lambda: engine.resume(**position))
