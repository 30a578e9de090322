"""Run a pyo graph as fast as it will go, with files for inputs, in constant memory."""

import runpy
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any, Self

import numpy as np
import pyo

from pyoca.cli.sources import Source
from pyoca.formats.paths import PathLike
from pyoca.formats.sound import Samples
from pyoca.objects import devices
from pyoca.osc.host import speakers

_CHUNK_BLOCKS = 32
_FADE_SECONDS = 0.01


class _RunningServer:
    """What a script gets for `Server(...)` when there is one already."""

    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    def boot(self, *_: Any, **__: Any) -> Self:
        return self

    start = gui = boot


class Studio:
    """A manual server, for the length of a `with` block."""

    def __init__(self, sr: int) -> None:
        self.sr = sr
        self.sources: list[Source] = []
        self._feeds: list[devices.Feed] = []
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        self._server, _ = devices.boot("none", sr=self.sr)
        self._stack.callback(self._server.shutdown)
        self._server.start()
        self._stack.callback(self._server.stop)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def play(self, path: PathLike, *, loop: bool = False) -> Any:
        """A PyoObject that plays this file."""
        source = self._stack.enter_context(closing(Source(path, self.sr, loop=loop)))
        self.sources.append(source)
        self._feeds.append(devices.Feed(source.channels))
        return self._feeds[-1].output

    def run(self, script: Path) -> dict[str, Any]:
        """Run a pyo script up to its end, on this server, and return its variables."""
        usual, pyo.Server = pyo.Server, _RunningServer
        try:
            return runpy.run_path(str(script))
        finally:
            pyo.Server = usual

    def speakers(self, frames: int) -> Iterator[Samples]:
        """What goes `out`, a block at a time."""
        block, channels = self._server.getBufferSize(), self._server.getNchnls()
        output = np.asarray(speakers(self._server)).reshape(block, channels)
        for start in range(0, frames, block):
            self._server.process()
            yield output[: frames - start].copy()

    def record(
        self, sound: Any, frames: int, finished: Callable[[], bool] = lambda: False
    ) -> Iterator[Samples]:
        """`frames` of a PyoObject in chunks, or fewer if it has `finished` before.

        Its latency is taken out, and the end is faded, because a cut would click.
        """
        reader, block = devices.BlockReader(sound), self._server.getBufferSize()
        fade = min(frames, round(_FADE_SECONDS * self.sr))
        position = -getattr(sound, "latency", 0)
        while position < frames and not finished():
            chunk = self._chunk(reader, block, len(sound))
            start, position = position, position + len(chunk)
            if position > frames - fade:
                chunk *= ((frames - 1 - np.arange(start, position)) / fade).clip(0, 1)[:, None]
            yield chunk[max(0, -start) : frames - start]

    def _chunk(self, reader: devices.BlockReader, block: int, channels: int) -> Samples:
        chunk = np.empty((_CHUNK_BLOCKS * block, channels), np.float32)
        inputs = [source.read(len(chunk)).T for source in self.sources]
        for start in range(0, len(chunk), block):
            for feed, samples in zip(self._feeds, inputs, strict=True):
                feed.write(samples[:, start : start + block])
            self._server.process()
            chunk[start : start + block] = reader.read().T
        return chunk
