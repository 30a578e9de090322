"""Count an MP3's frames. Without a Xing header, libsndfile guesses its length from the first."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

Read = Callable[[int, int], bytes]  # so many bytes from a position

_RATES = (44_100, 48_000, 32_000)
_RATE_DIVISORS = {3: 1, 2: 2, 0: 4}  # by version: MPEG 1, 2 and 2.5
_KILOBITS = (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320)
_KILOBITS_AT_LOW_RATES = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_LAYER_III = 0xFFE2
_SEARCHED = 2**16  # bytes of damage that are looked past


class _Frame(NamedTuple):
    size: int
    xing_offset: int
    format: tuple[int, bool]


class Run(NamedTuple):
    """Frames of one format with no gap. `head` states their number, if they do not."""

    stop: int
    head: bytes
    is_cut: bool


@lru_cache(1_024)
def _frame(header: bytes) -> _Frame | None:
    if len(header) < 4 or int.from_bytes(header[:2]) & 0xFFE6 != _LAYER_III:
        return None
    version, bitrate, rate = header[1] >> 3 & 3, header[2] >> 4, header[2] >> 2 & 3
    if version == 1 or bitrate in (0, 15) or rate == 3:
        return None
    sr, is_mono = _RATES[rate] // _RATE_DIVISORS[version], header[3] >> 6 == 3
    if version == 3:
        size, side = 144_000 * _KILOBITS[bitrate - 1] // sr, 17 if is_mono else 32
    else:
        size, side = 72_000 * _KILOBITS_AT_LOW_RATES[bitrate - 1] // sr, 9 if is_mono else 17
    return _Frame(size + (header[2] >> 1 & 1), 4 + side, (sr, is_mono))


def begins(read: Read, position: int, frames: int = 2) -> bool:
    """One header alone turns up by chance in any data."""
    for _ in range(frames):
        if (frame := _frame(read(position, 4))) is None:
            return False
        position += frame.size
    return True


def next_frame(read: Read, position: int) -> int | None:
    data, place = read(position, _SEARCHED), 0
    while (place := data.find(b"\xff", place + 1)) > 0:
        if begins(read, position + place, frames=4):
            return position + place
    return None


def _stated(data: bytes, frame: _Frame) -> int | None:
    """The number of frames that follow, if this one is a Xing header that gives it."""
    tag = data[frame.xing_offset : frame.xing_offset + 12]
    has_count = tag[:4] in (b"Xing", b"Info") and len(tag) == 12 and tag[7] & 1
    return (int.from_bytes(tag[8:]) or None) if has_count else None


def _xing(header: bytes, count: int) -> bytes:
    header = bytes([header[0], header[1] | 1, header[2] & 0x0C | 0x90, header[3]])
    frame = _frame(header)
    assert frame is not None
    tag = b"Xing" + (1).to_bytes(4) + count.to_bytes(4)
    return (header.ljust(frame.xing_offset, b"\0") + tag).ljust(frame.size, b"\0")


def run(read: Read, start: int, end: int) -> Run:
    opening = read(start, 48)
    first = _frame(opening[:4])
    assert first is not None
    stated = _stated(opening, first)
    position, count = start + first.size, int(stated is None)
    while count != stated:
        data = read(position, 48)
        frame = _frame(data[:4])
        if frame is None or frame.format != first.format or _stated(data, frame):
            break
        position, count = position + frame.size, count + 1
    is_cut = position > end or count < (stated or 0)
    return Run(min(position, end), b"" if stated else _xing(opening, count), is_cut)
