"""Lays the grid over a pyo server: sample 0 and beat 0 are the moment that it was booted."""

import threading
from functools import partial
from typing import Any, Protocol

import pyo
from pyo.lib import _core as core

from pyoca.engine.tempo import grid
from pyoca.objects import housekeeping, nodes

_attaching = threading.RLock()


class Follower(Protocol):
    """Moves the grid to match a clock outside. It is called on the audio thread."""

    def hear(self, server: Any, message: tuple[int, int, int]) -> None:
        """Each of the server's MIDI messages, just before `begin_block`."""

    def begin_block(self, now: int, size: int) -> None: ...


_follower: Follower | None = None


class Transport:
    """Its nodes are older than any instrument's, so run first. They sleep until they are rung."""

    def __init__(self, server: Any) -> None:
        self.server = server
        self.now = server.getCurrentTimeInSamples
        self._size: int = server.getBufferSize()
        # Functions and not methods, because a node must never be part of a cycle.
        self._ear = core.RawMidi_base(_hear)
        self._ear.stop()
        self._callback = nodes.caller(_begin_block)
        self._has_failed = False

    @property
    def is_current(self) -> bool:
        """False once its server has been shut down."""
        return nodes.belongs(self._callback, self.server)

    def ring(self) -> None:
        is_current = self.is_current
        if is_current:
            self._callback.play()
            if _follower:
                self._ear.play()
        if not (is_current and self.server.getIsStarted()):
            grid.catch_up(self.now())

    def begin_block(self) -> None:
        if not _follower:
            self._ear.stop()
            self._callback.stop()  # first, so that a request made meanwhile rings again
            if _follower:  # another thread has just brought one
                self.ring()
        try:
            grid.catch_up(self.now())
            if follower := _follower:
                follower.begin_block(self.now(), self._size)
        except Exception as error:
            self._callback.play()  # for the requests behind it
            if not self._has_failed:
                self._has_failed = True
                message = "keeping the tempo failed. It is reported once."
                housekeeping.later(partial(housekeeping.log.error, message, exc_info=error))


def now(server: Any) -> int:
    """The first sample of the block being computed, or else of the next.

    An instrument calls it before it makes its nodes, so that they run after the transport's.
    """
    if not _current():
        with _attaching:
            if not _current():
                grid.restart(server.getSamplingRate(), transport := Transport(server))
                if _follower:
                    transport.ring()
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


def follow(follower: Follower | None) -> None:
    global _follower
    _follower = follower
    if transport := _current():
        transport.ring()


def unfollow(follower: Follower) -> None:
    if follower is _follower:
        follow(None)


def _current() -> Transport | None:
    host = grid.host
    return host if isinstance(host, Transport) and host.is_current else None


def _begin_block() -> None:
    if isinstance(host := grid.host, Transport):
        host.begin_block()


def _hear(status: int, first: int, second: int) -> None:
    if (follower := _follower) and isinstance(host := grid.host, Transport):
        follower.hear(host.server, (status, first, second))
