"""Notice when cells die, freeze or fall into a short cycle."""

from collections import deque
from collections.abc import Hashable, Iterable

LONGEST_CYCLE = 16


class StallWatch:
    def __init__(self, history: Iterable[int] = (), is_stalled: bool = False) -> None:
        self.history = deque(history, LONGEST_CYCLE)
        self.is_stalled = is_stalled

    def copy(self) -> "StallWatch":
        return StallWatch(self.history, self.is_stalled)

    def note(self, fingerprint: Hashable) -> bool:
        """A fingerprint is 0 for dead cells, and None if it tells nothing."""
        if fingerprint is None:
            return False
        mark = hash(fingerprint)
        self.is_stalled = fingerprint == 0 or mark in self.history
        self.history.append(mark)
        return self.is_stalled

    def forget(self, but: Hashable = None) -> None:
        self.history.clear()
        self.is_stalled = False
        if but is not None:
            self.history.append(hash(but))
