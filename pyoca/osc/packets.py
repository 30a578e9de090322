"""Datagrams to messages and back.

python-osc reads the arguments. The framing is checked here first, because its parser can be
made to loop for ever, recurse without limit, or pad a number that was cut short.
"""

import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pythonosc.osc_message import OscMessage, ParseError
from pythonosc.parsing.osc_types import write_string

from pyoca.osc import limits
from pyoca.osc.messages import EXACT_IN_PD, Message, Peer, Reply, Words, as_typed, single

PART = "part"
ROW_ITEMS = 160  # keeps a message within Max's 256 items and 1,000 bytes

_LARGEST_REPLY, _MOST_WORDS = 1_000, 240
_JOINING = 16  # messages whose parts may be on their way at once

_BUNDLE = b"#bundle\0"
_NTP_TO_UNIX = 2_208_988_800
_SIZES = {"i": 4, "f": 4, "h": 8, "d": 8} | dict.fromkeys("sTFN[]", 0)


class PacketError(ValueError):
    """`address` is empty if the packet broke off before it."""

    def __init__(self, cause: str, address: str = "") -> None:
        super().__init__(cause)
        self.address = address


def is_bundle(packet: bytes) -> bool:
    return packet.startswith(_BUNDLE)


def decode(packet: bytes) -> dict[float, list[Message]]:
    """The messages in order, under the Unix time at which they are due. 0 is at once."""
    groups: dict[float, list[Message]] = {}
    for count, (due, element) in enumerate(_elements(packet, 0.0, 0)):
        if count == limits.BUNDLE_MESSAGES:
            raise PacketError(f"a bundle may hold at most {limits.BUNDLE_MESSAGES} messages")
        groups.setdefault(due, []).append(_message(element))
    return groups


def _elements(packet: bytes, due: float, depth: int) -> Iterator[tuple[float, bytes]]:
    if not is_bundle(packet):
        yield due, packet
        return
    if depth == limits.BUNDLE_DEPTH:
        raise PacketError(f"bundles may be nested at most {limits.BUNDLE_DEPTH} deep")
    if len(packet) < 16:
        raise PacketError("the bundle ends before its time tag")
    due = max(due, int.from_bytes(packet[8:16]) / 2**32 - _NTP_TO_UNIX)
    start = 16
    while start < len(packet):
        size = int.from_bytes(packet[start : start + 4])
        stop = start + 4 + size
        if not size or size % 4 or stop > len(packet):
            raise PacketError("the size of an element does not fit its bundle")
        yield from _elements(packet[start + 4 : stop], due, depth + 1)
        start = stop


def _padded(length: int) -> int:
    return length + 4 - length % 4


def _message(packet: bytes) -> Message:
    end = packet.find(0, 0, limits.TEXT)
    if not packet.startswith(b"/") or end < 0:
        raise PacketError("the packet is not an OSC message or bundle")
    address, start = packet[:end].decode(errors="replace"), _padded(end)
    if start == len(packet):  # old senders leave out an empty list of types
        return Message(address, [])
    end = packet.find(0, start)
    if end < 0 or packet[start : start + 1] != b",":
        raise PacketError("the message has no type tags", address)
    tags = packet[start + 1 : end].decode("latin-1")
    if len(tags) > limits.ARGUMENTS:
        raise PacketError(f"a message may have at most {limits.ARGUMENTS:,} arguments", address)
    if "I" in tags:  # an impulse says no more than the address does
        tags = tags.replace("I", "")
        head = packet[:start] + write_string(f",{tags}")
        packet, end = head + packet[_padded(end) :], start + 1 + len(tags)
    if unknown := set(tags).difference(_SIZES):
        cause = f"arguments must be numbers or strings, not of the OSC type {min(unknown)!a}"
        raise PacketError(cause, address)
    if tags.count("[") > 1:
        raise PacketError("a message may have at most one array", address)
    try:
        values = list(_flat(OscMessage(packet).params))
    except UnicodeError:
        raise PacketError("a string is not valid UTF-8", address) from None
    except ParseError:
        raise PacketError("the arguments do not match the type tags", address) from None
    texts = [len(value.encode()) for value in values if isinstance(value, str)]
    if _padded(end) + sum(map(_SIZES.__getitem__, tags)) + sum(map(_padded, texts)) > len(packet):
        raise PacketError("the arguments do not match the type tags", address)
    if max(texts, default=0) > limits.TEXT:
        raise PacketError(f"a string may have at most {limits.TEXT:,} bytes", address)
    kinds = tags.replace("[", "").replace("]", "")
    return Message(address, list(map(_as_meant, kinds, values)))


def _flat(values: list[Any]) -> Iterator[Any]:
    for value in values:
        if isinstance(value, list):
            yield from _flat(value)
        else:
            yield value


def _as_meant(tag: str, value: Any) -> Any:
    return as_typed(value) if tag == "f" else "none" if tag == "N" else value


class Joiner:
    """Puts together the messages that come as `part OFFSET TOTAL WORD...`."""

    def __init__(self) -> None:
        self._begun: dict[tuple[Peer, str], Words] = {}

    def whole(self, message: Message, peer: Peer) -> Message | None:
        """None while more parts are to come."""
        address, words = message
        if len(words) < 4 or words[0] != PART or not all(type(n) is int for n in words[1:3]):
            return message
        (offset, total), so_far = words[1:3], self._begun.pop((peer, address), [])
        so_far = so_far if offset else []
        if offset != len(so_far) or not offset + len(words) - 3 <= total <= limits.WORDS:
            cause = f"parts must come in order, and add up to at most {limits.WORDS:,} words"
            raise PacketError(cause, address)
        so_far += words[3:]
        if len(so_far) == total:
            return Message(address, so_far)
        if len(self._begun) >= _JOINING:
            del self._begun[next(iter(self._begun))]
        self._begun[peer, address] = so_far
        return None


def _string(text: str) -> bytes:
    return write_string(text.replace("\0", " ").encode(errors="replace").decode())


def _argument(word: float | str) -> tuple[str, bytes]:
    if isinstance(word, str) or (isinstance(word, int) and abs(word) > EXACT_IN_PD):
        return "s", _string(str(word))
    return ("i", word.to_bytes(4, signed=True)) if isinstance(word, int) else ("f", single(word))


def encode(address: str, *words: float | str) -> bytes:
    """A message with only the types that Pd and Max both read."""
    arguments = list(map(_argument, words))
    tags = _string("," + "".join(tag for tag, _ in arguments))
    return b"".join([_string(address), tags, *(data for _, data in arguments)])


def encode_reply(reply: Reply) -> Iterator[bytes]:
    """As many packets as it takes for each to fit in a Max message."""
    address, words, row = reply
    if row is not None:
        yield from _encode_row(address, words[0], row)
    elif len(packet := encode(address, *words)) <= _LARGEST_REPLY and len(words) <= _MOST_WORDS:
        yield packet
    else:
        room = _LARGEST_REPLY - len(encode(address, PART, 0, 0)) - 4  # the tags' padding
        start = used = 0
        for stop, word in enumerate(words):
            size = 1 + len(_argument(word)[1])
            if used and used + size > room:
                yield encode(address, PART, start, len(words), *words[start:stop])
                start, used = stop, 0
            used += size
        yield encode(address, PART, start, len(words), *words[start:])


def _encode_row(address: str, generation: int, row: ArrayLike) -> Iterator[bytes]:
    """GENERATION OFFSET TOTAL and part of the row, as often as it takes. An empty row takes one."""
    data = np.asarray(row).astype(">f4").tobytes()
    head, total = _string(address), len(data) // 4
    for offset in range(0, max(total, 1), ROW_ITEMS):
        part = data[4 * offset : 4 * (offset + ROW_ITEMS)]
        counts = struct.pack(">3i", generation % 2**31, offset, total)
        yield head + write_string(",iii" + "f" * (len(part) // 4)) + counts + part
