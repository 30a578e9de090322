"""What the supervisor and the child say to each other.

The child writes lines. Each is one of the signs below, or else text for Pd's console. The
supervisor answers LOADED and READY with a `Briefing` on the child's standard input.
"""

import marshal
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, NamedTuple

from pyoca.pd.wire import Message

LOADED = "\0loaded"  # it wants the box's arguments, and the messages so far
READY = "\0ready"  # it wants the pipes
REFUSED = "\0refused"  # it has said what is wrong, and a restart would not help
WELL = "\0well"  # it is not stuck
CLOSED = "\0closed"  # Pd has closed the pipes
WELL_SECONDS = 0.1
CLOSING_SECONDS = 2  # for a script to complete its files


class Briefing(NamedTuple):
    """Attributes:
    messages: Those from Pd since the last briefing.
    offline: Whether Pd is to wait for everything.
    lead: How many more answers have been written than ticks read.
    unread: What has been taken from Pd's pipe, and not looked at.
    console: Lines that have not reached Pd.
    """

    messages: list[Message]
    offline: bool
    lead: int
    unread: bytes
    console: list[str]

    def send(self, pipe: IO[bytes]) -> None:
        with suppress(OSError):  # the child has died, which its other pipe will tell
            pipe.write(marshal.dumps(tuple(self)))
            pipe.flush()

    @classmethod
    def receive(cls, pipe: IO[bytes]) -> "Briefing":
        return cls(*marshal.load(pipe))


def inheritable(descriptor: int) -> int:
    """A number by which a new process can `inherit` a copy of this descriptor."""
    copy = os.dup(descriptor)
    os.set_inheritable(copy, True)
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.get_osfhandle(copy)
    return copy


def inherit(number: int) -> int:
    if sys.platform == "win32":
        import msvcrt

        number = msvcrt.open_osfhandle(number, os.O_BINARY)
    os.set_inheritable(number, False)
    return number


@contextmanager
def ordinary_priority() -> Iterator[None]:
    """On Linux a process inherits Pd's real-time priority, at which loading would starve Pd.

    This gives it up for the calling thread, and for the threads that it starts meanwhile.
    """
    if sys.platform != "linux":
        yield
        return
    policy, priority = os.sched_getscheduler(0), os.sched_getparam(0)
    with suppress(OSError):
        os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    try:
        yield
    finally:
        with suppress(OSError):
            os.sched_setscheduler(0, policy, priority)
