"""`OscServer`: the threads, and when each packet has its turn."""

import atexit
import heapq
import itertools
import logging
import sys
import threading
import time
from collections import deque
from typing import Self, TypeVar

from pyoca import checks
from pyoca.formats.paths import PathLike
from pyoca.objects.base import Instrument
from pyoca.osc import DEFAULT_HOST, DEFAULT_PORT, backlog, limits, packets
from pyoca.osc.budget import SharedBudget
from pyoca.osc.clients import Client
from pyoca.osc.feeds import Outbox
from pyoca.osc.media import Media
from pyoca.osc.messages import Message
from pyoca.osc.protocol import Protocol
from pyoca.osc.rack import Rack, check_name
from pyoca.osc.transport import Received, Transport
from pyoca.osc.work import Pace

_REPORT_SECONDS = 0.01  # changes that come faster are reported together
_TIDY_SECONDS = 0.1
_BUSY_SECONDS = 0.0005  # between sleeps, each of which takes about as long as a message
# A wait on a lock may end this much too late: Windows ticks every 15.6 ms. Its sleep is exact.
_TICK_SECONDS = 0.016 if sys.platform == "win32" else 0.0
_NAP_SECONDS = 0.0005

_Object = TypeVar("_Object", bound=Instrument)
_log = logging.getLogger("pyoca")


def _unslept(seconds: float) -> float:
    """How long to wait on a lock for something that is due in `seconds`. Close to it, this naps."""
    if seconds >= _TICK_SECONDS:
        return seconds - _TICK_SECONDS
    time.sleep(min(seconds, _NAP_SECONDS))
    return 0.0


class OscServer:
    """Lets Pd, Max or any OSC client make and play instruments on the running pyo server.

    It listens from the moment that it is made until `close`, on threads of its own.

    Args:
        port: The UDP port. 0 picks a free one, which `port` then tells.
        host: The address to listen on. Anyone who can reach it can play.
        media: The folder whose files a message may name. With none, no file is opened.

    Example:
        >>> pad = CAOscBank().out()
        >>> OscServer(port=57300).expose("pad", pad)
    """

    def __init__(
        self, port: int = DEFAULT_PORT, host: str = DEFAULT_HOST, *, media: PathLike | None = None
    ) -> None:
        folder = Media(media)
        self._transport = Transport(host, port)
        self._outbox = Outbox(self._transport.send, time.perf_counter)
        self._protocol = Protocol(Rack(self._outbox, folder, SharedBudget()), self.port)
        self._joiner = packets.Joiner()
        self._scheduled: list[tuple[float, int, list[Message], Client]] = []
        self._taken: deque[Received] = deque()
        self._order = itertools.count()
        self._pace = Pace()
        self._next_report = self._next_tidy = 0.0
        self._lock = threading.Lock()
        self._thread = threading.Thread(target=self._run, name="pyoca-osc", daemon=True)
        self._sender = threading.Thread(target=self._send, name="pyoca-osc-send", daemon=True)
        self._thread.start()
        self._sender.start()
        atexit.register(self.close)

    @property
    def port(self) -> int:
        """The port that it listens on."""
        return int(self._transport.port)

    def expose(self, name: str, obj: _Object) -> _Object:
        """Offer an instrument at /pyoca/NAME, in place of any that has the name, and return it."""
        name, rack = check_name(name), self._protocol.rack
        if not isinstance(obj, Instrument):
            raise TypeError(
                checks.refusal("obj", "one of pyoca's five instruments, or your own", obj)
            )
        with self._lock:
            if self._transport.closed:
                raise ValueError("the OSC server is closed")
            rack.expose(name, obj)
        return obj

    def close(self) -> None:
        """Stop listening, and free the objects that clients made. Exposed ones play on."""
        if self._transport.closed:
            return
        atexit.unregister(self.close)
        self._transport.close()
        self._thread.join()
        with self._lock:
            self._protocol.rack.close()
        self._outbox.wake()
        self._sender.join()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"OscServer(port={self.port}, host={self._transport.host!r})"

    def _send(self) -> None:
        while True:
            wait = self._outbox.send_due()
            if self._transport.closed:
                return
            self._outbox.wait(None if wait is None else _unslept(wait))

    def _run(self) -> None:
        rested = 0.0
        while not self._transport.closed:
            received = self._next()
            try:
                with self._lock:
                    work = self._turn(received)
            except Exception:
                _log.exception("the OSC server met an error, and goes on")
                continue
            now = time.perf_counter()
            wait = self._pace.wait_after(work, now) if work else 0
            if wait > 0 or (work and now - rested > _BUSY_SECONDS):
                # Even a sleep of no length lets the audio thread have the GIL.
                time.sleep(max(wait, 0))
                rested = time.perf_counter()

    def _next(self) -> Received | None:
        if not self._taken:
            waiting = self._transport.backlog(backlog.BEHIND, backlog.LOOK_AHEAD)
            if not waiting:
                return self._transport.receive(self._patience())
            with self._lock:
                self._taken += backlog.thinned(waiting, self._protocol.rack.members)
        return self._taken.popleft()

    def _patience(self) -> float:
        """Seconds until there is something to do besides a new packet."""
        now = time.perf_counter()
        wait = (self._next_report if self._protocol.rack.changed else self._next_tidy) - now
        if self._scheduled:
            wait = min(wait, _unslept(max(self._scheduled[0][0] - now, 0)))
        return max(wait, 0)

    def _turn(self, received: Received | None) -> float:
        protocol, now, work = self._protocol, time.perf_counter(), 0.0
        if self._scheduled and self._scheduled[0][0] <= now:
            work += protocol.handle(*heapq.heappop(self._scheduled)[2:])
        if received:
            work += self._take(received[0], protocol.clients.hear(received[1]))
        if protocol.rack.changed and now >= self._next_report:
            self._next_report = now + _REPORT_SECONDS
            protocol.report_changes()
        if now >= self._next_tidy:
            self._next_tidy = now + _TIDY_SECONDS
            protocol.rack.tidy()
            if peer := self._transport.overrun():
                cause = "messages came faster than they could be carried out; the oldest are lost"
                protocol.refuse(protocol.clients.hear(peer), "", cause)
        return work

    def _take(self, packet: bytes, client: Client) -> float:
        try:
            groups = {
                due: [whole for part in parts if (whole := self._joiner.whole(part, client.peer))]
                for due, parts in packets.decode(packet).items()
            }
        except packets.PacketError as error:
            self._protocol.refuse(client, error.address, str(error))
            return 0.0
        work = 0.0
        for due, messages in groups.items():
            wait, refuse = due - time.time(), self._protocol.refuse
            if wait <= 0 or not messages:
                work += self._protocol.handle(messages, client)
            elif wait > limits.AHEAD_SECONDS:
                cause = f"the time tag is {wait:,.0f} s ahead, and the limit is"
                refuse(client, messages[0].address, f"{cause} {limits.AHEAD_SECONDS} s")
            elif len(self._scheduled) >= limits.SCHEDULED:
                cause = f"at most {limits.SCHEDULED} bundles can wait for their time"
                refuse(client, messages[0].address, cause)
            else:
                job = time.perf_counter() + wait, next(self._order), messages, client
                heapq.heappush(self._scheduled, job)
        return work
