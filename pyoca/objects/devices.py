"""Boot a server in one call, and move blocks in and out of its graph."""

from typing import Any

import numpy as np
import pyo

from pyoca.jit import Array
from pyoca.objects import booting, nodes
from pyoca.objects.wishes import USUAL_CHANNELS, USUAL_RATE, Wishes


def boot(
    audio: str = "auto",
    sr: float = USUAL_RATE,
    channels: int = USUAL_CHANNELS,
    duplex: bool = False,
) -> tuple[Any, str]:
    """A booted server, and the backend that it uses. With "none", the caller runs each block."""
    booted = booting.boot(Wishes(audio, sr=sr, channels=channels, wants_input=duplex))
    return booted.server, booted.backend


class BlockReader:
    """Reads the last block of a PyoObject."""

    def __init__(self, source: Any) -> None:
        parts = nodes.bases(source)
        size = parts[0].getServer().getBufferSize()
        self._source, self._inlets = source, [nodes.Inlet(size, part) for part in parts]

    def read(self) -> Array:
        """(channels, samples)"""
        return np.array([inlet.table.samples for inlet in self._inlets])

    def __del__(self) -> None:
        for inlet in getattr(self, "_inlets", ()):
            inlet.close()


class Feed:
    """`output` plays the block that was last written."""

    def __init__(self, channels: int) -> None:
        size = nodes.constant().getServer().getBufferSize()
        # They never return to the pool, because `output` may outlive the feed.
        self._tables = [nodes.Table.take(size) for _ in range(channels)]
        self.output = pyo.Dummy([nodes.scanner(table) for table in self._tables])

    def write(self, block: Array) -> None:
        """Take (channels, samples). A short block is followed by silence."""
        for table, samples in zip(self._tables, block, strict=True):
            table.samples[: len(samples)], table.samples[len(samples) :] = samples, 0
