"""Shorten the audio thread's wait for the GIL while pyoca works on another thread."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from pyoca.objects import housekeeping

# In microseconds. Python's own 5 ms is a whole block, and the wait begins again each time that
# numpy lets go of the GIL for a moment.
_SHORT = 250


def _interval() -> int:
    return round(sys.getswitchinterval() * 1e6)


def _set_interval(microseconds: int) -> None:
    sys.setswitchinterval((microseconds + 0.5) / 1e6)  # Python rounds it down


@contextmanager
def short_turns() -> Iterator[None]:
    """The interval is the whole program's, so it is put back, unless another has been set."""
    usual = _interval()
    is_audio = housekeeping.has_own_thread and housekeeping.audio_thread == threading.get_ident()
    shortens = usual > _SHORT and not is_audio
    if shortens:
        _set_interval(_SHORT)
    try:
        yield
    finally:
        if shortens and _interval() == _SHORT:
            _set_interval(usual)
