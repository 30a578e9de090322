"""Messages and replies as words, however they travel."""

import secrets
import struct
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

ERROR = "/pyoca/server/error"
EXACT_IN_PD = 2**24
LARGEST_SINGLE = 3.4028234e38
SINGLE = struct.Struct(">f")

Words = list[Any]
Peer = tuple[Any, ...]


class Message(NamedTuple):
    address: str
    words: Words


class Reply(NamedTuple):
    """With a `row`, which is an array, the only word is its generation."""

    address: str
    words: Sequence[Any] = ()
    row: Any = None


Send = Callable[[Reply, Peer], object]


def single(value: float) -> bytes:
    return SINGLE.pack(min(max(value, -LARGEST_SINGLE), LARGEST_SINGLE))


def as_typed(value: float) -> float:
    """A 32-bit float as it was typed: Pd's 0.0002 is just below 0.0002, and its 30 is 30.0."""
    if value.is_integer():
        return int(value) if abs(value) < 2**63 else value
    short = float(f"{value:.7g}")
    return short if single(short) == single(value) else value


def are_same(first: Sequence[Any], second: Sequence[Any]) -> bool:
    """Whether they are the same words, as closely as a message can give them."""
    return list(map(_as_sent, first)) == list(map(_as_sent, second))


def _as_sent(word: Any) -> str | bytes:
    is_long = isinstance(word, int) and abs(word) > EXACT_IN_PD
    return str(word) if is_long or isinstance(word, str) else single(word)


def new_id() -> int:
    """A random number above 0 that Pd can hold exactly."""
    return 1 + secrets.randbelow(EXACT_IN_PD - 1)
