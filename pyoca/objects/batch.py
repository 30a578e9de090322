"""Make changes to several objects take effect in one block."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import pyo

from pyoca.engine.changes import Gate
from pyoca.objects import housekeeping, nodes

Calls = list[Callable[[], object]]

_local = threading.local()
_ready: deque[tuple[Gate, Calls]] = deque()
_head: list[nodes.Node] = []  # the callback that runs before every other stream


def gate() -> Gate | None:
    """The gate behind which this thread's changes are to wait."""
    return getattr(_local, "gate", None)


@contextmanager
def together() -> Iterator[Calls]:
    """Changes made inside wait for the end. Append quick pyo calls to have them join in."""
    outer, own, calls = gate(), Gate(), Calls()
    _local.gate = outer or own
    try:
        yield calls
    finally:
        _local.gate = outer
        _ready.append((own, calls))
        if not _will_run():
            _open()


def _open() -> None:
    while _ready:
        try:
            held, calls = _ready.popleft()
        except IndexError:
            return
        held.is_open = True
        for call in calls:
            try:
                call()
            except Exception as error:
                housekeeping.later(
                    partial(housekeeping.log.error, "a call in a bundle failed", exc_info=error)
                )
        housekeeping.later(calls.clear)  # they may be the last to hold an object


def _will_run() -> bool:
    """Put the callback at the head of the present server, and tell whether it is running."""
    if not (pyo.serverCreated() and pyo.serverBooted()):
        return False
    server: Any = _head[0].getServer() if _head else None
    if server is None or not nodes.belongs(_head[0], server):
        _head[:] = [nodes.playing(nodes.caller(_open))]
        server = _head[0].getServer()
        if (first := nodes.streams(server)[0]) is not _head[0]._getStream():
            server.changeStreamPosition(first, _head[0]._getStream())
    return bool(server.getIsStarted())
