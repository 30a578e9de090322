"""Write a stream of sound and its picture, and say how they came out."""

import math
from collections.abc import Generator, Iterable
from contextlib import ExitStack, closing

from pyoca.cli import console
from pyoca.formats.paths import PathLike, as_path, shown
from pyoca.formats.sound import Samples, SoundWriter, writing_sound
from pyoca.pictures.picture import writing_picture
from pyoca.pictures.picture_data import PictureData
from pyoca.progress import progress

_SAFE_PEAK = 0.94  # still under 1 when the advice is rounded up


def watched(chunks: Iterable[Samples], label: str, frames: int) -> Generator[Samples, None, None]:
    """The same chunks, under a progress bar, until Ctrl-C."""
    with progress(label, frames) as report, console.interruption() as stopped:
        done = 0
        for chunk in chunks:
            yield chunk
            if stopped():
                raise KeyboardInterrupt
            done += len(chunk)
            report(done)


def save(
    chunks: Iterable[Samples],
    out: PathLike | None,
    picture: PathLike | None,
    data: PictureData,
    channels: int,
    mul: float | list[float],
) -> None:
    """Write chunks shaped (frames, channels). If anything fails, neither file is touched.

    `mul` is the level that they were made at, from which a better one can be suggested.
    """
    writer = None
    with ExitStack() as stack:
        if out is not None:
            writer = stack.enter_context(writing_sound(out, data.sr, channels))
            writer.expect(data.frames)
        if picture is not None:
            stack.enter_context(writing_picture(picture, data))
        label = as_path(out or picture).name
        for chunk in stack.enter_context(closing(watched(chunks, label, data.frames))):
            if writer is not None:
                writer.write(chunk)
            if picture is not None:
                data.hear(chunk)
    if out is not None and writer is not None:
        _describe(shown(out), writer, data.sr, channels, mul)
    if picture is not None:
        console.say(f"{shown(picture)}: the cells above the spectrogram")


def _describe(
    name: str, writer: SoundWriter, sr: float, channels: int, mul: float | list[float]
) -> None:
    layout = {1: "mono", 2: "stereo"}.get(channels, f"{channels} channels")
    peak = f"peak {20 * math.log10(writer.peak):.1f} dB" if writer.peak else "silent"
    console.say(f"{name}: {writer.frames / sr:.1f} s, {layout}, {sr:g} Hz, {peak}")
    if writer.clipped:
        gains = mul if isinstance(mul, list) else [mul]
        lower = ",".join(f"{gain * _SAFE_PEAK / writer.peak:.2g}" for gain in gains)
        samples = "1 sample" if writer.clipped == 1 else f"{writer.clipped:,} samples"
        console.warn(f"{name}: {samples} clipped; --mul {lower} would fit")
    elif not writer.peak:
        console.warn(f"{name} holds only silence")
