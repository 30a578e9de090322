"""Decode all the parts of a sound file, at its own rate, and know if any of it was lost."""

from contextlib import ExitStack, nullcontext, suppress
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from pyoca.formats import ffmpeg
from pyoca.formats.paths import file_error, naming
from pyoca.formats.sndfile import MAX_CHANNELS, MAX_RATE, MIN_RATE, Stream, muted_stderr
from pyoca.formats.sound_parts import CUT_SHORT, Layout, Part, PartFile

Samples = NDArray[np.float32]

BLOCK_SAMPLES = 2**15

_UNKNOWN_LENGTH = 2**63 - 1
_CHANGES = "goes on at another rate or with other channels"


class Decoder:
    """`frames` is the length that the file promises, until the end shows it to be less."""

    flaw: str | None
    frames: int

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file: Stream | None = None
        self._given = self._owed = 0
        with ExitStack() as stack:
            self._look_over(stack)
            self._parts = self._measure()
            self._files = stack.pop_all()

    def close(self) -> None:
        self._end_part()
        self._parts = []
        self._files.close()

    def read(self, frames: int) -> Samples:
        """Up to so many frames, and none only at the end."""
        while self._file is not None or self._parts:
            if self._file is None:
                part, self._owed = self._parts.pop(0)
                self._file = self._open(part)
            block = self._decode(self._file, min(frames, self._owed))
            if len(block):
                self._given, self._owed = self._given + len(block), self._owed - len(block)
                return block
            if self._owed:
                self.flaw, self.frames = self.flaw or CUT_SHORT, self.frames - self._owed
            self._end_part()
        if self.flaw and not self._given:
            raise file_error(self._path, "is damaged or cut short, and cannot be decoded")
        return np.zeros((0, self.channels), np.float32)

    def _end_part(self) -> None:
        if self._file is not None:
            self._file.close()
            self._file = None

    def _look_over(self, stack: ExitStack) -> None:
        with naming(self._path, "read"):
            file = stack.enter_context(self._path.open("rb"))
            foreign = ffmpeg.recognise(file.read(64))
            self._layout = Layout(file)
        self.flaw, self._is_converted = self._layout.flaw, foreign is not None
        if foreign is not None:
            self.flaw = self._layout.mp4_flaw() if foreign.demuxer == "mov" else None
            decoded, is_whole = ffmpeg.decode(self._path, foreign)
            self._layout = Layout(stack.enter_context(decoded))
            self.flaw = self.flaw or (None if is_whole else CUT_SHORT)

    def _measure(self) -> list[tuple[Part, int]]:
        measured: list[tuple[Part, int]] = []
        for part in self._layout.parts:
            try:
                file = self._open(part)
            except soundfile.SoundFileError:
                self.flaw = CUT_SHORT
                continue
            with file:
                if not measured:
                    self._take_format(file)
                elif (file.samplerate, file.channels) != (self.sr, self.channels):
                    self.flaw = _CHANGES
                    break
                measured.append((part, self._length(file)))
        if not measured:
            cause = "is not a WAV, AIFF, FLAC, Ogg or MP3 file, or its header is damaged"
            raise file_error(self._path, cause)
        self.frames = sum(frames for _, frames in measured)
        return measured

    def _take_format(self, file: Stream) -> None:
        self.sr: int = file.samplerate
        self.channels: int = file.channels
        if not MIN_RATE <= self.sr <= MAX_RATE:
            cause = f"has a sample rate of {self.sr} Hz, outside {MIN_RATE} to {MAX_RATE}"
            raise file_error(self._path, cause)
        if self.channels > MAX_CHANNELS:
            cause = f"has {self.channels} channels, and the limit is {MAX_CHANNELS}"
            raise file_error(self._path, cause)
        # Of the rarer formats, only libsndfile's log tells that a header promised more.
        is_rare = file.format not in ("WAV", "WAVEX", "AIFF", "FLAC", "OGG", "MP3")
        if is_rare and "(should be" in file.extra_info and not self._is_converted:
            self.flaw = CUT_SHORT

    def _length(self, file: Stream) -> int:
        if file.frames != _UNKNOWN_LENGTH:
            return int(file.frames)
        # A streamed FLAC or a truncated Ogg does not state its length.
        frames = 0
        while count := len(self._decode(file, BLOCK_SAMPLES // self.channels)):
            frames += count
        return frames

    def _open(self, part: Part) -> Stream:
        with muted_stderr():
            if part == Part(0, self._layout.size) and not self._is_converted:
                # soundfile takes a .raw name to mean no header, and wants to be told the rate.
                with suppress(TypeError, UnicodeError):
                    return Stream(self._path)
            return Stream(PartFile(self._layout, part))

    def _decode(self, file: Stream, frames: int) -> Samples:
        try:
            with muted_stderr() if file.subtype.startswith("MPEG") else nullcontext():
                block: Samples = file.read(frames, dtype="float32", always_2d=True)
        except soundfile.SoundFileError:
            self.flaw = CUT_SHORT
            return np.zeros((0, self.channels), np.float32)
        return block
