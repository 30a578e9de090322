"""`pyoca blend`: stream two files through an alloy, with no audio server."""

from collections.abc import Iterator
from contextlib import closing
from typing import Any

from pyoca.cli import console, output, sources
from pyoca.cli.sources import Source
from pyoca.engine.registry import SPECS
from pyoca.formats.sound import Samples
from pyoca.instruments.alloy.blend import Blender, match_channels
from pyoca.pictures.picture_data import PictureData

_CHUNK_SAMPLES = 2**16
_NOTICEABLE_SECONDS = 0.25


def _blended(blender: Blender, pair: list[Source], frames: int, channels: int) -> Iterator[Samples]:
    step = _CHUNK_SAMPLES // channels
    for start in range(0, frames, step):
        a, b = (match_channels(one.read(min(step, frames - start)), channels) for one in pair)
        yield blender.push(a, b)
    yield blender.finish()


def blend_files(
    a: str,
    b: str,
    out: str,
    picture: str | None,
    fit: str,
    asked_rate: str | None,
    settings: dict[str, Any],
) -> None:
    sr = sources.rate(asked_rate, [a, b])
    with (
        closing(Source(a, sr, loop=fit == "loop")) as first,
        closing(Source(b, sr, loop=fit == "loop")) as second,
    ):
        shorter, longer = sorted((first, second), key=lambda source: source.frames)
        frames = (shorter if fit == "trim" else longer).frames
        channels = max(first.channels, second.channels)
        blender = Blender(sr, channels, frames, **settings)
        data = PictureData(SPECS["alloy"], settings, sr, frames)
        if picture is not None:
            blender.watch(data.see)
        chunks = _blended(blender, [first, second], frames, channels)
        output.save(chunks, out, picture, data, channels, settings.get("mul", 1))
    console.report_seed(blender.seed)
    first.report()
    second.report()
    if fit == "pad" and shorter.frames and frames - shorter.frames > _NOTICEABLE_SECONDS * sr:
        console.say(f"{shorter.name} ends at {shorter.frames / sr:.1f} s; see --fit loop or trim")
