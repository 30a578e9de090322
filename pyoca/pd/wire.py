"""The bytes on the pipes of [pd~]. The supervisor uses this, so it imports next to nothing.

An atom is a 1 and a float, or a 2 and a string that ends in a 0. A 4 ends a message. For each
tick, Pd sends its messages, a 4, the input samples and a 4. It then reads an answer: the output
samples, a 4, any messages and a 4. Answers that are written ahead of their ticks are the latency.
"""

import struct

BLOCK = 64
INPUTS, OUTPUTS = 3, 2
FLOAT, SYMBOL, END = b"\1", b"\2", b"\4"
FLOAT_BYTES = 5
TICK_BYTES = INPUTS * BLOCK * FLOAT_BYTES + 2
SILENCE = (FLOAT + bytes(4)) * (OUTPUTS * BLOCK) + END

# With DSP off Pd reads nothing. If the unread answers filled the pipe, their writer would stop
# reading too, and Pd would hang. A pipe is sure to take this much.
PIPE_BYTES = 30_000
HEARTBEAT_TICKS = 32  # the box restarts a child from which it has not heard for several of these

_LONGEST_SYMBOL = 990  # bytes; one of 1,000 makes [pd~] close the pipes
_LARGEST_FLOAT = 3.4e38
_FLOAT = struct.Struct("=f")

Atom = float | str
Message = list[Atom]


def atoms(*words: Atom) -> bytes:
    return b"".join(map(_atom, words))


def message(*words: Atom) -> bytes:
    return atoms(*words) + END


def _atom(word: Atom) -> bytes:
    if isinstance(word, str):
        text = word.replace("\0", "").encode(errors="replace")[:_LONGEST_SYMBOL]
        return SYMBOL + text.decode(errors="ignore").encode() + b"\0"
    return FLOAT + _FLOAT.pack(min(max(word, -_LARGEST_FLOAT), _LARGEST_FLOAT))


def as_numbers(data: bytes) -> list[float]:
    """Bytes as numbers that a saved patch keeps exactly. Pd never frees a symbol, so not text."""
    padded = data + bytes(len(data) % 2)
    return list(struct.unpack(f"<{len(padded) // 2}H", padded))


def as_bytes(numbers: Message) -> bytes:
    """The reverse of `as_numbers`, with a 0 at the end if there was an odd number of bytes."""
    try:
        return struct.pack(f"<{len(numbers)}H", *map(int, numbers))
    except (struct.error, OverflowError) as error:
        raise ValueError(str(error)) from None


class Reader:
    """Cuts what Pd sends into ticks, in whatever pieces it arrives."""

    def __init__(self) -> None:
        self._data, self._position = b"", 0
        self._messages: list[Message] = []
        self._words: Message = []

    def feed(self, data: bytes | bytearray) -> None:
        self._data, self._position = self.unread + data, 0

    @property
    def is_empty(self) -> bool:
        """Whether all that it was fed has left it as ticks."""
        return self._position == len(self._data) and not (self._words or self._messages)

    @property
    def unread(self) -> bytes:
        """Just after a tick, all that another reader needs in order to go on."""
        return self._data[self._position :]

    def tick(self) -> tuple[list[Message], bytes] | None:
        """The next tick's messages and its samples as they came, or None if it is not all here."""
        data = self._data
        while (start := self._position) < len(data):
            if data[start] == END[0] and not self._words:
                if start + TICK_BYTES > len(data):
                    break
                self._position += TICK_BYTES
                messages, self._messages = self._messages, []
                return messages, data[start : self._position]
            if not self._read_atom(data, start):
                break
        return None

    def _read_atom(self, data: bytes, start: int) -> bool:
        if data[start] == FLOAT[0]:
            if (stop := start + FLOAT_BYTES) > len(data):
                return False
            self._words.append(_FLOAT.unpack_from(data, start + 1)[0])
        elif data[start] == SYMBOL[0]:
            if not (stop := data.find(0, start) + 1):
                return False
            self._words.append(data[start + 1 : stop - 1].decode(errors="surrogateescape"))
        else:
            self._messages.append(self._words)
            self._words, stop = [], start + 1
        self._position = stop
        return True
