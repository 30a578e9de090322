"""One UDP socket, read by a thread of its own so that a slow message loses no later ones."""

import errno
import select
import socket
import threading
from collections import deque
from contextlib import suppress

from pyoca import checks
from pyoca.osc import limits
from pyoca.osc.messages import Peer, Reply
from pyoca.osc.packets import encode_reply

Received = tuple[bytes, Peer]

_LARGEST_DATAGRAM = 65_536
_POLL_SECONDS = 0.1


def _bind(host: str, port: int) -> socket.socket:
    if not isinstance(host, str) or not host:
        raise ValueError(checks.refusal("host", "an address or a host's name", host))
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_DGRAM)
    except (OSError, UnicodeError):
        raise OSError(f"cannot listen on {host!r}: there is no such address") from None
    # Pd and Max take "localhost" to mean IPv4.
    family, kind, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
    udp = socket.socket(family, kind)
    try:
        udp.bind(address)
    except OSError as error:
        udp.close()
        if error.errno == errno.EADDRINUSE:
            cause = "it is already in use; stop the other program, or choose another port"
        else:
            cause = (error.strerror or str(error)).lower()
        raise OSError(f"cannot listen on {host} port {port}: {cause}") from None
    for option in (socket.SO_RCVBUF, socket.SO_SNDBUF):
        with suppress(OSError):
            udp.setsockopt(socket.SOL_SOCKET, option, limits.QUEUED_BYTES)
    udp.setblocking(False)
    return udp


class Transport:
    """When its queue is full the oldest packet goes, so that the last value sent is kept."""

    def __init__(self, host: str, port: int) -> None:
        self._socket = _bind(host, checks.integer("port", port, 0, 65_535))
        self.host, self.port = self._socket.getsockname()[:2]
        self._queue: deque[Received] = deque()
        self._bytes = 0
        self._overrun: Peer | None = None
        self._arrival = threading.Condition(threading.Lock())
        self.closed = False
        self._reader = threading.Thread(target=self._read, name="pyoca-osc-read", daemon=True)
        self._reader.start()

    def receive(self, timeout: float) -> Received | None:
        with self._arrival:
            if not self._queue and not self.closed:
                self._arrival.wait(timeout)
            if not self._queue:
                return None
            packet, peer = self._queue.popleft()
            self._bytes -= len(packet)
            return packet, peer

    def backlog(self, least: int, most: int) -> list[Received]:
        """Take up to `most` packets at once, if at least `least` are waiting."""
        if len(self._queue) < least:
            return []
        with self._arrival:
            taken = [self._queue.popleft() for _ in range(min(most, len(self._queue)))]
            self._bytes -= sum(len(packet) for packet, _ in taken)
            return taken

    def overrun(self) -> Peer | None:
        """A sender whose packets have been dropped since the last call."""
        peer, self._overrun = self._overrun, None
        return peer

    def send(self, reply: Reply, peer: Peer) -> None:
        with suppress(OSError):  # The client has gone, or cannot keep up.
            for packet in encode_reply(reply):
                self._socket.sendto(packet, peer)

    def close(self) -> None:
        with self._arrival:
            self.closed = True
            self._arrival.notify_all()
        self._reader.join()
        self._socket.close()

    def _read(self) -> None:
        while not self.closed:
            try:
                packet, peer = self._socket.recvfrom(_LARGEST_DATAGRAM)
            except BlockingIOError:
                select.select([self._socket], [], [], _POLL_SECONDS)
            except OSError:  # Windows reports here that an earlier reply found nobody.
                continue
            else:
                self._keep(packet, peer)

    def _keep(self, packet: bytes, peer: Peer) -> None:
        with self._arrival:
            self._queue.append((packet, peer))
            self._bytes += len(packet)
            while len(self._queue) > limits.QUEUED_PACKETS or self._bytes > limits.QUEUED_BYTES:
                oldest, self._overrun = self._queue.popleft()
                self._bytes -= len(oldest)
            self._arrival.notify()
