"""Lays the grid over a pyo server: sample 0 and beat 0 are the moment that it was booted."""

import threading
from functools import partial
from typing import Any

import pyo

from pyoca.engine.tempo import grid
from pyoca.objects import housekeeping, nodes

_attaching = threading.RLock()


class Transport:
    """Its callback is older than any instrument's, so runs first. It sleeps until it is rung."""

    def __init__(self, server: Any) -> None:
        self.server = server
        self.now = server.getCurrentTimeInSamples
        self._callback = nodes.caller(_begin_block)

    @property
    def is_current(self) -> bool:
        """False once its server has been shut down."""
        return nodes.belongs(self._callback, self.server)

    def ring(self) -> None:
        if self.server.getIsStarted() and self.is_current:
            self._callback.play()
        else:
            grid.catch_up(self.now())

    def begin_block(self) -> None:
        self._callback.stop()  # first, so that a request made meanwhile rings again
        try:
            grid.catch_up(self.now())
        except Exception as error:
            self._callback.play()
            report = partial(housekeeping.log.error, "a change of tempo failed", exc_info=error)
            housekeeping.later(report)


def now(server: Any) -> int:
    """The first sample of the block being computed, or else of the next.

    An instrument calls it before it makes its nodes, so that they run after the transport's.
    """
    if not _current():
        with _attaching:
            if not _current():
                grid.restart(server.getSamplingRate(), Transport(server))
    return server.getCurrentTimeInSamples()  # type: ignore[no-any-return]


def find_server() -> Any:
    """The server that is booted, with the grid laid over it, or None."""
    if transport := _current():
        return transport.server
    if not (pyo.serverCreated() and pyo.serverBooted()):
        return None
    server = nodes.constant().getServer()
    now(server)
    return server


def _current() -> Transport | None:
    host = grid.host
    return host if isinstance(host, Transport) and host.is_current else None


def _begin_block() -> None:
    """Not a method, because a node must never be part of a cycle."""
    if isinstance(host := grid.host, Transport):
        host.begin_block()
