"""Messages on their way to Pd, a little with each tick, so that the pipe never fills."""

import io
from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from pyoca.pd import wire

_FLOAT_ATOM = np.dtype([("type", "u1"), ("value", "f4")])
_OVERHEAD = 16  # bytes of a part besides its atoms
_MOST_WAITING = 2**18  # bytes


def _floats(numbers: ArrayLike) -> bytes:
    packed = np.empty(np.size(numbers), _FLOAT_ATOM)
    packed["type"], packed["value"] = wire.FLOAT[0], np.ravel(numbers)
    return packed.tobytes()


class Outgoing:
    """Any thread may post. A long message leaves in parts, which the box joins again."""

    def __init__(self, lead: int) -> None:
        self._room = wire.PIPE_BYTES // (lead + 1) - len(wire.SILENCE)  # in each answer
        self._timely: deque[deque[bytes]] = deque()
        self._states: deque[deque[bytes]] = deque()
        self._posted = self._taken = 0  # bytes

    @property
    def is_sending_state(self) -> bool:
        return bool(self._states)

    def post(self, *words: wire.Atom, row: ArrayLike | None = None) -> None:
        """What comes faster than the pipe can carry it is dropped."""
        if self._posted - self._taken < _MOST_WAITING:
            parts = deque(self._parts("", words, row))
            self._posted += sum(map(len, parts))
            self._timely.append(parts)

    def print(self, text: str) -> None:
        for line in text.splitlines():
            if line.strip():
                self.post("print", line)

    def post_state(self, *words: wire.Atom, row: ArrayLike) -> None:
        """It takes only the room that other messages leave."""
        self._states.append(deque(self._parts("state-", words, row)))

    def take(self) -> bytes:
        """The messages for the next answer."""
        if not (self._timely or self._states):
            return b""
        timely = _take(self._timely, self._room)
        self._taken += len(timely)
        return timely + (b"" if self._timely else _take(self._states, self._room - len(timely)))

    def _parts(
        self, prefix: str, words: tuple[wire.Atom, ...], row: ArrayLike | None
    ) -> Iterator[bytes]:
        room, part = self._room - _OVERHEAD, b""
        for atom in map(wire.atoms, words):
            if part and len(part) + len(atom) > room:
                yield wire.atoms(f"{prefix}more") + part + wire.END
                part = b""
            part += atom
        numbers, start = b"" if row is None else _floats(row), 0
        while start < len(numbers) and len(part) + len(numbers) - start > room:
            stop = start + max(room - len(part), 0) // wire.FLOAT_BYTES * wire.FLOAT_BYTES
            yield wire.atoms(f"{prefix}more") + part + numbers[start:stop] + wire.END
            part, start = b"", stop
        yield wire.atoms(f"{prefix}last") + part + numbers[start:] + wire.END


def _take(messages: deque[deque[bytes]], room: int) -> bytes:
    """At least one part, since a long word cannot be cut."""
    taken = b""
    while messages and (not taken or len(taken) + len(messages[0][0]) <= room):
        taken += messages[0].popleft()
        if not messages[0]:
            messages.popleft()
    return taken


class Console(io.TextIOBase):
    """Stands in for the standard output, and prints in Pd."""

    def __init__(self, outgoing: Outgoing) -> None:
        self._outgoing, self._line = outgoing, ""

    def write(self, text: str) -> int:
        lines, _, self._line = (self._line + text).rpartition("\n")
        self._outgoing.print(lines.removeprefix("pyoca: "))
        return len(text)
