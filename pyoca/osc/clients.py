"""Who has asked for replies at another port, or to be kept informed."""

import math
import time
from dataclasses import dataclass

from pyoca.osc import limits
from pyoca.osc.messages import Peer


@dataclass(eq=False)
class Client:
    """One that `keeps` objects is heard from often, so its silence means that it has gone.

    Attributes:
        heard_since: When its last long silence ended.
    """

    peer: Peer
    destination: Peer
    heard: float
    heard_since: float = 0.0
    keeps: bool = False

    @property
    def is_quiet(self) -> bool:
        return time.perf_counter() - self.heard > limits.QUIET_SECONDS


class Clients:
    def __init__(self) -> None:
        self._known: dict[Peer, Client] = {}

    def hear(self, peer: Peer) -> Client:
        """A stranger is not remembered, because some tools send each message from a new port."""
        client = self._known.get(peer) or Client(peer, peer, -math.inf)
        now = time.perf_counter()
        if now - client.heard > limits.QUIET_SECONDS / 2:
            client.heard_since = now
        client.heard = now
        return client

    def remember(self, client: Client, watchers: set[Client]) -> None:
        """When there is no room, the longest silent of those who watch nothing is forgotten."""
        if client.peer not in self._known and len(self._known) >= limits.CLIENTS:
            idle = (other for other in self._known.values() if other not in watchers)
            del self._known[min(idle, key=lambda other: other.heard).peer]
        self._known[client.peer] = client
