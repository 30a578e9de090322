"""Find all the sound in a file.

libsndfile believes a header, and so stops early and in silence when a recorder died before it
wrote the length, when an MP3 states none, or when several files were joined into one.
"""

import re
from collections.abc import Callable
from typing import IO, Literal, NamedTuple

from pyoca.formats import mp3

CUT_SHORT = "is cut short or damaged"
UNFINISHED = "was never finished by its recorder"
UNREAD = "goes on with data that its header does not account for"

_MOST_PARTS = 1_000
_PADDING = 4_096  # bytes of zeros that may follow a sound
_STREAMED = 0x7F00_0000  # from here up, a size means "unknown"
_SCAN = 2**18  # bytes at a time, so that an audio thread is not kept waiting for the GIL
_CHUNK_NAME = re.compile(rb"[A-Za-z_(][ -~]{3}")
_BEGINNING = re.compile(
    rb"RIFF....WAVE|FORM....AIF[FC]|fLaC[\0\x80]\0\0\x22|OggS\0\x02\0{8}"
    rb"|\xff[\xe2-\xfb]..\0{9,32}(?:Xing|Info)",
    re.S,
)


class Part(NamedTuple):
    """A sound file of its own: `head`, and then the bytes from `start` to `stop`."""

    start: int
    stop: int
    head: bytes = b""


class Layout:
    """`parts` play one after another. `flaw` says why they may not be all that was recorded."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self.size = file, file.seek(0, 2)
        self.parts: list[Part] = []
        self.flaw: str | None = None
        position = 0
        while (position := self._after_tags(position)) < self.size:
            read = self._reader(position) if len(self.parts) < _MOST_PARTS else None
            position = (read or self._skip)(position)
        if not self.parts:  # It is for libsndfile to say what this is.
            self.parts, self.flaw = [Part(0, self.size)], None

    def at(self, position: int, count: int) -> bytes:
        self._file.seek(position)
        return self._file.read(count)

    def _reader(self, position: int) -> Callable[[int], int] | None:
        """What adds the part that begins here, and returns its end."""
        head = self.at(position, 12)
        if re.match(rb"RIFF....WAVE", head, re.S):
            return lambda start: self._chunks(start, b"data", "little", 0)
        if re.match(rb"FORM....AIF[FC]", head, re.S):
            return lambda start: self._chunks(start, b"SSND", "big", 8)
        if mp3.begins(self.at, position):
            return self._mp3
        return {b"fLaC": self._flac, b"OggS": self._ogg}.get(head[:4])

    def _after_tags(self, position: int) -> int:
        while True:
            head = self.at(position, 32)
            if re.match(rb"ID3[\2-\4]..[\0-\x7f]{4}", head, re.S):
                size = sum(byte << 7 * place for place, byte in enumerate(head[9:5:-1]))
                position += size + (20 if head[5] & 0x10 else 10)
            elif head.startswith(b"TAG"):
                position += 128
            elif head.startswith(b"APETAGEX"):
                position += 32 + int.from_bytes(head[12:16], "little")
            else:
                return position

    def _skip(self, position: int) -> int:
        """Go past bytes that begin no sound, to where one does."""
        if len(self.parts) >= _MOST_PARTS:
            self.flaw = UNREAD
            return self.size
        is_mp3 = bool(self.parts) and mp3.begins(self.at, self.parts[-1].start)
        if not position and re.match(rb"[ -~]{3}", self.at(0, 3)):
            return self.size  # another format's signature
        if is_mp3 or not self.parts:
            stop = mp3.next_frame(self.at, position)
        else:
            stop = self._next_beginning(position)
        stop = self.size if stop is None else stop
        if stop - position > _PADDING or self.at(position, stop - position).strip(b"\0"):
            self.flaw = self.flaw or (UNREAD if stop == self.size else CUT_SHORT)
        return stop

    def _next_beginning(self, position: int) -> int:
        for start in range(position + 1, self.size, _SCAN):
            if found := _BEGINNING.search(self.at(start, _SCAN + 64)):
                return start + found.start()
        return self.size

    def _chunks(self, start: int, sound: bytes, order: Literal["little", "big"], empty: int) -> int:
        """WAV and AIFF. `empty` is the size of a `sound` chunk that holds none."""
        position, data = start + 12, None
        while (head := self.at(position, 8))[7:] and _CHUNK_NAME.match(head):
            stated = int.from_bytes(head[4:], order)
            is_cut = position + 8 + stated > self.size
            if data is not None and (is_cut or self._reader(position)):
                break
            if head[:4] == sound:
                data, size = position + 8, stated
            position += 8 + stated
            # An odd chunk is padded, though not by every program.
            position += stated % 2 and not _CHUNK_NAME.match(self.at(position, 4))
        if data is None:
            self.parts.append(Part(start, self.size))
            return self.size
        is_last = position <= data + empty and position < self.size and not self._reader(position)
        if (size <= empty and is_last) or (size >= _STREAMED and position > self.size):
            self.flaw = UNFINISHED if size <= empty else self.flaw
            header = bytearray(self.at(start, data - start))
            header[4:8] = min(self.size - start - 8, 2**32 - 1).to_bytes(4, order)
            header[-4:] = min(self.size - data, 2**32 - 1).to_bytes(4, order)
            self.parts.append(Part(data, self.size, bytes(header)))
            self.flaw = UNREAD if self.size - data >= 2**32 else self.flaw
            return self.size
        if data + size > self.size:
            self.flaw = CUT_SHORT
        self.parts.append(Part(start, min(position, self.size)))
        return position

    def _flac(self, start: int) -> int:
        position, is_last = start + 4, False
        while not is_last and len(head := self.at(position, 4)) == 4:
            position, is_last = position + 4 + int.from_bytes(head[1:]), head[0] >= 0x80
        stop = self._next_beginning(position - 1)
        self.parts.append(Part(start, stop))
        return stop

    def _ogg(self, start: int) -> int:
        """A chain's link runs from its first pages to the first pages of the next."""
        position, has_sound, has_ended = start, False, False
        while (head := self.at(position, 27 + 255)).startswith(b"OggS") and len(head) >= 27:
            is_first = bool(head[5] & 2)
            if is_first and has_sound:
                break
            position += 27 + head[26] + sum(head[27 : 27 + head[26]])
            has_sound, has_ended = not is_first, bool(head[5] & 4) and position <= self.size
        if not has_ended:
            self.flaw, position = CUT_SHORT, self._next_beginning(start + 4)
        self.parts.append(Part(start, position))
        return position

    def _mp3(self, start: int) -> int:
        run = mp3.run(self.at, start, self.size)
        self.parts.append(Part(start, run.stop, run.head))
        if run.is_cut:
            self.flaw = CUT_SHORT
        return run.stop

    def mp4_flaw(self) -> str | None:
        """ffmpeg reads the first of two that were joined, and says nothing."""
        position = 0
        while len(head := self.at(position, 16)) >= 8:
            if position and head[4:8] == b"ftyp":
                return UNREAD
            size = int.from_bytes(head[:4]) or self.size - position
            position += max(8, int.from_bytes(head[8:]) if size == 1 else size)
        return CUT_SHORT if position > self.size else None


class PartFile:
    """A part, for libsndfile to read."""

    def __init__(self, layout: Layout, part: Part) -> None:
        self._layout, self._part, self._position = layout, part, 0
        self._size = len(part.head) + part.stop - part.start

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = 0) -> int:
        self._position = max(0, offset + (0, self._position, self._size)[whence])
        return self._position

    def read(self, count: int) -> bytes:
        start, _, head = self._part
        count = max(0, min(count, self._size - self._position))
        data = head[self._position : self._position + count]
        if len(data) < count:
            position = start + self._position + len(data) - len(head)
            data += self._layout.at(position, count - len(data))
        self._position += len(data)
        return data
