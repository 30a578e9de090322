"""Catch up with a stream of fader moves, by skipping those that a later one replaces."""

import math
import struct
from collections.abc import Mapping

from pyoca.osc.member import Member
from pyoca.osc.transport import Received
from pyoca.osc.work import is_costly

BEHIND = 64  # packets that wait; with fewer, every one is carried out
LOOK_AHEAD = 256

_NUMBERS = {b",f\0\0": struct.Struct(">f"), b",i\0\0": struct.Struct(">i")}


def _fader(packet: bytes, members: Mapping[str, Member]) -> bytes | None:
    """The address, if the packet sets a continuous parameter and is sure to be accepted."""
    address, number = packet[:-8], _NUMBERS.get(packet[-8:-4])
    if number is None or not address.startswith(b"/pyoca/") or len(address) % 4:
        return None
    name, _, verb = address.removeprefix(b"/pyoca/").rstrip(b"\0").decode("latin-1").partition("/")
    key = verb.removeprefix("fader/")
    parameter = members[name].spec.parameters.get(key) if name in members else None
    if parameter is None or is_costly(members[name].spec, key):
        return None
    low, high = (parameter.low, parameter.high) if key == verb else (0, 1)
    [value] = number.unpack(packet[-4:])
    return address if math.isfinite(value) and low <= value <= high else None


def thinned(packets: list[Received], members: Mapping[str, Member]) -> list[Received]:
    """Nothing is skipped across any other message, which may depend on the value."""
    kept: list[Received] = []
    later: set[bytes] = set()
    for received in reversed(packets):
        address = _fader(received[0], members)
        if address not in later:
            kept.append(received)
        if address:
            later.add(address)
        else:
            later.clear()
    return kept[::-1]
