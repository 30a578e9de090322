"""Boot a server without crashing or chatter, and move blocks in and out of a graph."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import numpy as np
import pyo

from pyoca import checks
from pyoca.jit import Array
from pyoca.objects import nodes

BACKENDS = ("auto", "jack", "portaudio", "none")


@contextmanager
def _muted() -> Iterator[None]:
    """Drivers write straight to the file descriptors."""
    sys.stdout.flush()
    sys.stderr.flush()
    saved = [os.dup(descriptor) for descriptor in (1, 2)]
    with open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):  # noqa: PTH123
        try:
            for descriptor in (1, 2):
                os.dup2(nowhere.fileno(), descriptor)
            yield
        finally:
            for descriptor, original in enumerate(saved, 1):
                os.dup2(original, descriptor)
                os.close(original)


def _try(audio: str, sr: float, channels: int, duplex: bool) -> Any:
    if audio == "jack" and not pyo.withJack():
        return None
    if audio == "portaudio":
        if pyo.pa_get_default_output() < 0:  # booting would crash
            return None
        duplex = duplex and pyo.pa_get_default_input() >= 0
    backend = "manual" if audio == "none" else audio
    server = pyo.Server(sr, channels, 256, int(duplex), backend, jackname="pyoca")
    server.deactivateMidi()
    server.boot()
    return server if server.getIsBooted() else None


def boot(
    audio: str = "auto", sr: float = 48_000, channels: int = 2, duplex: bool = False
) -> tuple[Any, str]:
    """A booted server, and the backend that it uses. With "none", the caller runs each block."""
    audio = checks.choice("audio", audio, BACKENDS)
    os.environ.setdefault("JACK_NO_START_SERVER", "1")
    for backend in BACKENDS[1:] if audio == "auto" else [audio]:
        with _muted():
            server = _try(backend, sr, channels, duplex)
        if server is not None:
            return server, backend
    raise OSError("no JACK server is running" if audio == "jack" else "there is no sound card")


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
