"""How changes reach the audio thread: whole, in order, and without a lock that it waits for."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

AUTOMATON = "_automaton"


@dataclass(slots=True, eq=False)
class Gate:
    """Changes that share a gate wait until it opens."""

    is_open: bool = False


@dataclass(slots=True, eq=False)
class Change:
    """New values, then an action. With `quantize`, at a multiple of that many generations."""

    values: dict[str, Any] = field(default_factory=dict)
    action: Callable[[], object] | None = None
    quantize: int = 0
    gate: Gate | None = None

    def is_due(self, beat: int | None) -> bool:
        # Beat 0 ends no bar. Otherwise a script would race the first block of its new object.
        return beat is None or max(beat, 1) % self.quantize == 0


class Mailbox:
    """Any thread may post. One at a time takes."""

    def __init__(self) -> None:
        self.posted: deque[Change] = deque()
        self._deferred: list[Change] = []

    def take(self, discard: Callable[[object], object]) -> Iterator[Change]:
        """The changes that are due now. Deferred ones are set aside."""
        while self.posted and ((gate := self.posted[0].gate) is None or gate.is_open):
            change = self.posted[0]
            if not change.quantize:
                yield from self._overtaken(len(self._deferred), change, discard)
                yield change
            elif twin := self._twin(change):
                discard(dict(twin.values))
                twin.values.update(change.values)
            else:
                self._deferred.append(change)
            self.posted.popleft()  # last, so that an empty box means that all is applied

    def take_deferred(
        self, beat: int | None, discard: Callable[[object], object]
    ) -> Iterator[Change]:
        """The deferred changes that are due on this beat, or with None all of them."""
        while due := [i for i, old in enumerate(self._deferred) if old.is_due(beat)]:
            change = self._deferred.pop(due[0])
            yield from self._overtaken(due[0], change, discard)
            yield change

    def _twin(self, change: Change) -> Change | None:
        """The last deferred change, if this one can join it, so that a slider cannot pile up."""
        last = self._deferred[-1] if self._deferred else None
        if last is None or last.quantize != change.quantize or AUTOMATON in change.values:
            return None
        return last

    def _overtaken(
        self, earlier: int, change: Change, discard: Callable[[object], object]
    ) -> Iterator[Change]:
        """The last word wins over what the first `earlier` deferred changes would set."""
        for old in self._deferred[:earlier]:
            if AUTOMATON in old.values and AUTOMATON in change.values:
                self._deferred.remove(old)  # the newer automaton was built on this one
                yield old
                continue
            for name in old.values.keys() & change.values.keys():
                discard(old.values.pop(name))
            if not old.values:
                self._deferred.remove(old)
