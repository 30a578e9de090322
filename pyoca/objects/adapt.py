"""Turn the pyo things among a user's values into what instruments take."""

from typing import Any

import numpy as np
import pyo
import soxr

from pyoca import checks
from pyoca.engine.parameter import MAX_STREAMS, Parameter
from pyoca.engine.values import Samples, Signal
from pyoca.objects import nodes


class Inverse(Signal):
    """A `mul` that divides, or an `add` that is subtracted."""


def is_signal(value: object) -> bool:
    return isinstance(value, pyo.PyoObject) or hasattr(value, "_getStream")


def signal(source: Any, parts: list[nodes.Node], channels: int = 0) -> Signal:
    streams = [node._getStream() for node in parts]
    return Signal(source, channels or len(parts), lambda: [s.getValue() for s in streams], parts)


def adapt(parameter: Parameter, value: Any, sr: float, is_poly: bool = False) -> Any:
    if parameter.name == "sounds" and checks.is_sequence(value):
        return [_sound(sound, sr) for sound in checks.sequence("sounds", value, "")]
    if parameter.name == "table" and isinstance(value, pyo.PyoTableObject):
        return Samples(value, 1, _samples(value)[:1])
    if is_signal(value):
        parts = _nodes(parameter.name, value)
    elif isinstance(value, list | tuple) and any(map(is_signal, value[:MAX_STREAMS])):
        parts = _nodes_of_list(parameter, value)
    else:
        return value
    if parameter.mixed and len(parts) > 1 and not (is_poly and parameter.name == "trigger"):
        gain = 1 / len(parts) if parameter.form == "audio" else 1.0
        return signal(value, [nodes.mixer(parts, gain)], len(parts))
    return signal(value, parts)


def _nodes(name: str, source: Any) -> list[nodes.Node]:
    parts = nodes.bases(source)
    if not parts:
        raise ValueError(f"{name} must have at least one stream")
    server = parts[0].getServer()
    # Its buffers may be shorter than the present server's blocks.
    if not nodes.belongs(parts[0], server) or not server.getIsBooted():
        raise ValueError(f"{name} belongs to a server that was shut down: make it again")
    return parts


def _nodes_of_list(parameter: Parameter, items: Any) -> list[nodes.Node]:
    name = parameter.name
    if not (parameter.spread or parameter.mixed):
        raise TypeError(checks.refusal(name, f"one value ({parameter.accepts})", items))
    return [
        _nodes(name, item)[0] if is_signal(item) else nodes.constant(parameter.read(name, item))
        for item in checks.sequence(name, items, "", MAX_STREAMS)
    ]


def _samples(table: Any) -> Any:
    """A copy, because the table may be resized or freed while it plays."""
    channels = [np.array(table.getBuffer(channel), np.float64) for channel in range(len(table))]
    length = min(map(len, channels))
    return np.nan_to_num([channel[:length] for channel in channels], posinf=0, neginf=0)


def _sound(sound: Any, sr: float) -> Any:
    if is_signal(sound):
        return signal(sound, _nodes("each of sounds", sound))
    if not isinstance(sound, pyo.PyoTableObject):
        return sound
    data = _samples(sound)
    rate = round(sound.getRate() * data.shape[1]) if isinstance(sound, pyo.SndTable) else sr
    if rate != sr and data.size:
        data = np.ascontiguousarray(soxr.resample(data.T, rate, sr).T)
    return Samples(sound, len(data), data)
