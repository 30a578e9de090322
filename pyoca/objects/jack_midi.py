"""What a pyo server knows of JACK MIDI but has no method for, read from its C structure."""

import ctypes
from typing import Any

_JACK_AUDIO, _JACK_MIDI = 2, 1
_MOST_EVENTS = 200


class _Event(ctypes.Structure):
    _fields_ = (("message", ctypes.c_long), ("offset", ctypes.c_long))


class _Server(ctypes.Structure):
    """How pyo 1.1's `struct Server` begins."""

    _fields_ = (
        ("streams", ctypes.c_void_p),
        ("audio", ctypes.c_int),
        ("midi", ctypes.c_int),
        ("driver", ctypes.c_void_p * 3),
        ("autoconnect", ctypes.c_int * 2),
        ("ports", ctypes.c_void_p * 8),
        ("transport", ctypes.c_int * 2),
        ("events", _Event * _MOST_EVENTS),
    )


def _inside(server: Any) -> _Server:
    return _Server.from_address(id(server) + object.__basicsize__)


def is_used(server: Any) -> bool:
    """Whether it was made with audio="jack" and midi="jack"."""
    inside = _inside(server)
    is_as_expected = inside.streams == id(server.getStreams())
    return bool(is_as_expected and (inside.audio, inside.midi) == (_JACK_AUDIO, _JACK_MIDI))


def offset(server: Any, index: int, status: int) -> int:
    """Where in this block its message of that index lies. The middle, if pyo has changed."""
    size: int = server.getBufferSize()
    event = _inside(server).events[index % _MOST_EVENTS]
    is_as_expected = event.message & 0xFF == status and 0 <= event.offset < size
    return int(event.offset) if is_as_expected else size // 2
